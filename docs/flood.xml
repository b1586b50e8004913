<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up alert, for trying the commands. -->
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>valley-2026-0042</identifier>
  <sender>warnings@example.org</sender>
  <sent>2026-03-14T05:12:40+01:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Public</scope>
  <info>
    <language>en-GB</language>
    <category>Met</category>
    <event>Flash Flood</event>
    <responseType>Evacuate</responseType>
    <urgency>Immediate</urgency>
    <severity>Extreme</severity>
    <certainty>Observed</certainty>
    <expires>2099-03-14T17:00:01+01:00</expires>
    <headline>Flash flood warning for the lower valley</headline>
    <description>The upper dam has overflowed after a night of heavy rain.</description>
    <instruction>Move to higher ground now. Do not drive through flooded roads.</instruction>
    <area>
      <areaDesc>Lower valley</areaDesc>
      <polygon>46.10,7.05 46.16,7.02 46.31,7.48 46.24,7.52 46.10,7.05</polygon>
    </area>
  </info>
  <info>
    <language>fr-CH</language>
    <category>Met</category>
    <event>Crue éclair</event>
    <responseType>Evacuate</responseType>
    <urgency>Immediate</urgency>
    <severity>Extreme</severity>
    <certainty>Observed</certainty>
    <expires>2099-03-14T17:00:01+01:00</expires>
    <headline>Crue éclair dans la basse vallée</headline>
    <area>
      <areaDesc>Basse vallée</areaDesc>
    </area>
  </info>
</alert>
