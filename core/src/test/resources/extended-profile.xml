<up:mcptt-user-profile xmlns:up="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
    xmlns:v="urn:example:vendor" XUI-URI="sip:alice@example.org" user-profile-index="1">
  <!-- reviewed -->
  <up:Status>true</up:Status>
  <up:Common>
    <up:PrivateCall>
      <up:PrivateCallList>
        <up:PrivateCallURI><up:uri-entry>sip:u0@example.org</up:uri-entry></up:PrivateCallURI>
        <up:PrivateCallURI><up:uri-entry>sip:u1@example.org</up:uri-entry></up:PrivateCallURI>
        <up:PrivateCallProSeUser><up:User-Info-ID>0000000000A0</up:User-Info-ID></up:PrivateCallProSeUser>
        <up:PrivateCallProSeUser><up:User-Info-ID>0000000000A1</up:User-Info-ID></up:PrivateCallProSeUser>
        <up:PrivateCallProSeUser><up:User-Info-ID>0000000000A2</up:User-Info-ID></up:PrivateCallProSeUser>
      </up:PrivateCallList>
    </up:PrivateCall>
  </up:Common>
  <up:OnNetwork>
    <up:MCPTTGroupInfo>
      <up:entry>
        <up:uri-entry>sip:fire@example.org</up:uri-entry>
        <up:anyExt><v:colour>red</v:colour></up:anyExt>
      </up:entry>
    </up:MCPTTGroupInfo>
    <up:anyExt>
      <up:RulesForAffiliation>
        <up:ListOfLocationCriteria>
          <up:EnterSpecificArea>
            <up:PolygonArea>
              <up:Corner><up:Longitude>1</up:Longitude><up:Latitude>1</up:Latitude></up:Corner>
              <up:Corner><up:Longitude>1</up:Longitude><up:Latitude>9</up:Latitude></up:Corner>
              <up:Corner><up:Longitude>9</up:Longitude><up:Latitude>9</up:Latitude></up:Corner>
            </up:PolygonArea>
          </up:EnterSpecificArea>
          <up:ExitSpecificArea>
            <up:EllipsoidArcArea>
              <up:Center><up:Longitude>5</up:Longitude><up:Latitude>5</up:Latitude></up:Center>
              <up:Radius>100</up:Radius>
              <up:OffsetAngle>0</up:OffsetAngle>
              <up:IncludedAngle>90</up:IncludedAngle>
            </up:EllipsoidArcArea>
          </up:ExitSpecificArea>
        </up:ListOfLocationCriteria>
      </up:RulesForAffiliation>
      <up:MigratablePartnerMCPTTSystemInfo>
        <up:PartnerMCPTTSystemId>sip:county.example.net</up:PartnerMCPTTSystemId>
        <mcptt-UE-initial-configuration xmlns="urn:3gpp:mcptt:mcpttUEinitConfig:1.0" domain="example.net">
          <mcptt-UE-id>
            <IMEI-range>
              <TAC>35000000</TAC>
              <SNR>1</SNR>
              <SNR-range><Low-SNR>10</Low-SNR><High-SNR>20</High-SNR></SNR-range>
            </IMEI-range>
          </mcptt-UE-id>
        </mcptt-UE-initial-configuration>
      </up:MigratablePartnerMCPTTSystemInfo>
    </up:anyExt>
  </up:OnNetwork>
  <cp:ruleset>
    <cp:rule id="always"><cp:actions><up:allow-private-call>true</up:allow-private-call></cp:actions></cp:rule>
    <cp:rule id="sometimes">
      <cp:conditions>
        <cp:identity><cp:one id="sip:bob@example.org"/><cp:many><cp:except domain="example.net"/></cp:many></cp:identity>
        <cp:sphere value="work"/>
        <cp:validity><cp:from>2030-01-01T00:00:00Z</cp:from><cp:until>2031-01-01T00:00:00Z</cp:until></cp:validity>
      </cp:conditions>
      <cp:actions><up:allow-regroup>true</up:allow-regroup></cp:actions>
    </cp:rule>
  </cp:ruleset>
</up:mcptt-user-profile>
