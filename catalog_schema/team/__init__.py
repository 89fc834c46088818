"""A team's catalogue, with its tables on a PostgreSQL server."""
