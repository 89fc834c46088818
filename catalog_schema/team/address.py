"""Where a team's server is, and how one person signs in to it."""

import hashlib
import json
import os
import re
import tomllib
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

import platformdirs

from catalog_schema.database import TEAM_FILE
from estimators.errors import InputError

SSL_MODES = ("prefer", "require", "verify-full", "verify-ca", "disable")


class SignInError(InputError):
    """The server does not accept this user and password."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause} 'bowhead team sign-in' signs in as another user.")
        self.cause = cause


@dataclass(frozen=True)
class Address:
    """Everyone who can see the shared folder can read this, so it holds no user or password."""

    host: str
    port: int = 5432
    database: str = "bowhead"
    schema: str = "catalogue"
    sslmode: str = "prefer"

    def __post_init__(self) -> None:
        if not isinstance(self.host, str) or not re.fullmatch(r"[\w.:-]+", self.host):
            raise InputError("Give the server by its name alone, such as db.example.org.")
        if type(self.port) is not int or not 0 < self.port < 65_536:
            raise InputError(f"The port is {self.port!r}, but must be from 1 to 65535.")
        if not isinstance(self.database, str) or not re.fullmatch(r"[\w .-]+", self.database):
            raise InputError("Give the database by its name alone, such as bowhead.")
        if not re.fullmatch(r"(?!pg_|public$)[a-z][a-z0-9_]{0,39}", str(self.schema)):
            raise InputError(
                f"The schema '{self.schema}' must be a name of its own: up to 40 small letters, "
                "digits and underscores, starting with a letter."
            )
        if self.sslmode not in SSL_MODES:
            raise InputError(f"The sslmode is '{self.sslmode}', not one of {', '.join(SSL_MODES)}.")

    def __str__(self) -> str:
        return f"{self.host}:{self.port}/{self.database}"

    @classmethod
    def read(cls, folder: Path) -> Self:
        file = folder / TEAM_FILE
        try:
            return cls(**tomllib.loads(file.read_text("utf-8-sig")))
        except OSError as error:
            raise InputError(f"{file} cannot be read: {error.strerror}.") from error
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
        except (ValueError, TypeError):
            raise InputError(
                f"{file} must set host, and may set port, database, schema and sslmode."
            ) from None

    def toml(self) -> str:
        return "".join(f"{key} = {json.dumps(value)}\n" for key, value in asdict(self).items())

    def own_folder(self) -> Path:
        """On this computer, for what the rest of the team must not see."""
        digest = hashlib.sha256(f"{self} {self.schema}".encode()).hexdigest()[:8]
        data = platformdirs.user_data_path("Bowhead Workbench", appauthor=False)
        return data / "teams" / f"{self.schema}-{digest}"


@dataclass(frozen=True)
class Login:
    """What is None is left to libpq: PGUSER, PGPASSWORD, the password file, certificates."""

    user: str | None = None
    password: str | None = field(default=None, repr=False)

    def completed(self, address: Address) -> "Login":
        """With the user who last signed in here, and their password from the system's keyring."""
        user = self.user or os.environ.get("PGUSER") or last_user(address)
        password = self.password
        if user and not password:
            with suppress(Exception):  # a keyring may be absent or locked, and fails in many ways
                import keyring

                password = keyring.get_password(_service(address), user)
        return Login(user, password or None)

    def remember(self, address: Address, with_password: bool) -> str | None:
        """Says why the password could not be kept, if it could not."""
        with suppress(OSError):
            address.own_folder().mkdir(parents=True, exist_ok=True)
            (address.own_folder() / "user.txt").write_text(self.user or "", "utf-8")
        if not (with_password and self.user and self.password):
            return None
        with suppress(Exception):
            import keyring

            keyring.set_password(_service(address), self.user, self.password)
            if keyring.get_password(_service(address), self.user) == self.password:
                return None
        return "This computer has no keyring that works, so the password was not kept."


def last_user(address: Address) -> str | None:
    try:
        return (address.own_folder() / "user.txt").read_text("utf-8") or None
    except (OSError, ValueError):
        return None


def _service(address: Address) -> str:
    """A password is kept for one server, so an edited team.toml cannot send it to another."""
    return f"Bowhead Workbench {address}"
