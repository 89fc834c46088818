<?xml version="1.0" encoding="UTF-8"?>
{% macro party(role) %}
<{{ role }}>{% if choices.publisher %}<organizationName>{{ choices.publisher }}</organizationName>{% else %}<positionName>Curator of the catalogue</positionName>{% endif %}</{{ role }}>
{%- endmacro %}
<eml:eml xmlns:eml="eml://ecoinformatics.org/eml-2.1.1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="eml://ecoinformatics.org/eml-2.1.1 http://rs.gbif.org/schema/eml-gbif-profile/1.2/eml.xsd" packageId="{{ package }}" system="http://gbif.org" scope="system" xml:lang="en">
  <dataset>
    <title xml:lang="en">{{ title }}</title>
    {{ party("creator") }}
    {{ party("metadataProvider") }}
    <pubDate>{{ today }}</pubDate>
    <language>en</language>
    <abstract>
      <para>{{ label }}{{ images }} from a photo-identification catalogue. Each occurrence is one animal in one photograph, and those that share an organismID show one animal. An animal with few marks may have several organismIDs, so their number is no count of animals. Times are local.{% if choices.coarsen %} Positions are coarsened to {{ "%g" | format(choices.coarsen) }} degrees.{% endif %}</para>
    </abstract>
    <coverage>
      {% if box %}
      <geographicCoverage>
        <geographicDescription>{{ choices.locality or "The positions of the occurrences" }}</geographicDescription>
        <boundingCoordinates>
          {% for side, degrees in box.items() %}
          <{{ side }}BoundingCoordinate>{{ degrees }}</{{ side }}BoundingCoordinate>
          {% endfor %}
        </boundingCoordinates>
      </geographicCoverage>
      {% endif %}
      <temporalCoverage>
        <rangeOfDates>
          <beginDate><calendarDate>{{ first }}</calendarDate></beginDate>
          <endDate><calendarDate>{{ last }}</calendarDate></endDate>
        </rangeOfDates>
      </temporalCoverage>
      <taxonomicCoverage>
        {% for name in species %}
        <taxonomicClassification><taxonRankValue>{{ name }}</taxonRankValue></taxonomicClassification>
        {% endfor %}
      </taxonomicCoverage>
    </coverage>
    {{ party("contact") }}
  </dataset>
</eml:eml>
