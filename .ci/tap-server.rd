<?xml version="1.0" encoding="utf-8"?>
<!-- DaCHS's description of the test server's tables: some of DP1's columns, under DP1's names. They start empty. -->
<resource schema="dp1">
  <meta name="title">Simulated light curves</meta>
  <meta name="description">Simulated light curves under the names of Rubin DP1.</meta>
  <meta name="creationDate">2026-01-01T00:00:00Z</meta>

  <STREAM id="measurement">
    <column name="visit" type="bigint" required="True"/>
    <column name="detector" type="bigint" required="True"/>
    <column name="band" type="text"/>
    <column name="psfFlux" type="real" unit="nJy"/>
    <column name="psfFluxErr" type="real" unit="nJy"/>
    <column name="psfDiffFlux" type="real" unit="nJy"/>
    <column name="psfDiffFluxErr" type="real" unit="nJy"/>
    <column name="psfFlux_flag" type="boolean" required="True"/>
    <column name="psfDiffFlux_flag" type="boolean" required="True"/>
    <column name="pixelFlags_bad" type="boolean" required="True"/>
    <column name="pixelFlags_cr" type="boolean" required="True"/>
    <column name="pixelFlags_saturated" type="boolean" required="True"/>
    <column name="pixelFlags_suspect" type="boolean" required="True"/>
  </STREAM>

  <table id="Object" onDisk="True" adql="True">
    <column name="objectId" type="bigint" required="True"/>
    <column name="coord_ra" type="double precision" unit="deg"/>
    <column name="coord_dec" type="double precision" unit="deg"/>
    <LOOP listItems="u g r i z y">
      <events>
        <column name="\item\+_psfMag" type="real" unit="mag"/>
        <column name="\item\+_extendedness" type="real"/>
      </events>
    </LOOP>
  </table>

  <table id="ForcedSource" onDisk="True" adql="True">
    <column name="objectId" type="bigint" required="True"/>
    <FEED source="measurement"/>
  </table>

  <table id="DiaObject" onDisk="True" adql="True">
    <column name="diaObjectId" type="bigint" required="True"/>
    <column name="ra" type="double precision" unit="deg"/>
    <column name="dec" type="double precision" unit="deg"/>
    <LOOP listItems="u g r i z y">
      <events>
        <column name="\item\+_scienceFluxMean" type="double precision" unit="nJy"/>
      </events>
    </LOOP>
  </table>

  <table id="ForcedSourceOnDiaObject" onDisk="True" adql="True">
    <column name="diaObjectId" type="bigint" required="True"/>
    <FEED source="measurement"/>
  </table>

  <table id="CcdVisit" onDisk="True" adql="True">
    <column name="visitId" type="bigint" required="True"/>
    <column name="detector" type="bigint" required="True"/>
    <column name="band" type="text"/>
    <column name="expMidptMJD" type="double precision" unit="d"/>
    <column name="expTime" type="double precision" unit="s"/>
    <column name="seeing" type="double precision" unit="arcsec"/>
    <column name="psfSigma" type="real" unit="pixel"/>
    <column name="skyBg" type="real" unit="adu"/>
    <column name="skyNoise" type="real" unit="adu"/>
    <column name="zeroPoint" type="real" unit="mag"/>
    <column name="magLim" type="double precision" unit="mag"/>
  </table>

  <data id="tables">
    <make table="Object"/>
    <make table="ForcedSource"/>
    <make table="DiaObject"/>
    <make table="ForcedSourceOnDiaObject"/>
    <make table="CcdVisit"/>
  </data>
</resource>
