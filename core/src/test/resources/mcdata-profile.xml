<?xml version="1.0" encoding="UTF-8"?>
<mcdata-user-profile xmlns="urn:3gpp:ns:mcdata:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
    XUI-URI="sip:alice@example.org" user-profile-index="1">
  <Status>true</Status>
  <Common index="1">
    <UserAlias><alias-entry index="1">Engine 7</alias-entry></UserAlias>
    <MCDataUserID><uri-entry>sip:alice@example.org</uri-entry></MCDataUserID>
    <MCDataUserID-KMSURI><uri-entry>https://kms.example.org/</uri-entry></MCDataUserID-KMSURI>
    <FileDistribution>
      <FD-Cancel-List-Entry index="1"><MCData-ID><uri-entry>sip:bob@example.org</uri-entry></MCData-ID></FD-Cancel-List-Entry>
    </FileDistribution>
    <TxRxControl><MaxData1To1>65535</MaxData1To1><MaxTime1To1>PT1M</MaxTime1To1><TxReleaseList/></TxRxControl>
    <GroupEmergencyAlert><entry entry-info="DedicatedGroup"><uri-entry>sip:fire@example.org</uri-entry></entry></GroupEmergencyAlert>
    <One-to-One-Communication>
      <One-to-One-CommunicationListEntry>
        <MCData-ID><uri-entry>sip:bob@example.org</uri-entry></MCData-ID>
        <ProSeUserID-entry><User-Info-ID>0000000000B0</User-Info-ID></ProSeUserID-entry>
      </One-to-One-CommunicationListEntry>
    </One-to-One-Communication>
    <anyExt>
      <MCData-group-call>
        <Priority>40</Priority>
        <EmergencyCall>
          <MCDataGroupInitiation><entry><uri-entry>sip:fire@example.org</uri-entry></entry></MCDataGroupInitiation>
          <MCDataPrivateRecipient>
            <entry><uri-entry>sip:bob@example.org</uri-entry></entry>
            <ProSeUserID-entry><User-Info-ID>0000000000B0</User-Info-ID></ProSeUserID-entry>
          </MCDataPrivateRecipient>
        </EmergencyCall>
      </MCData-group-call>
      <IPInformation><IPInformationListEntry><FQDN>radio.example.org</FQDN></IPInformationListEntry></IPInformation>
    </anyExt>
  </Common>
  <OnNetwork index="1">
    <MCDataGroupInfo>
      <MCData-Group-ID><uri-entry>sip:fire@example.org</uri-entry></MCData-Group-ID>
      <GMS-App-Serv-Id><uri-entry/></GMS-App-Serv-Id>
      <IdMS-Token-Endpoint><uri-entry/></IdMS-Token-Endpoint>
      <GroupKMSURI><uri-entry/></GroupKMSURI>
      <RelativePresentationPriority>1</RelativePresentationPriority>
    </MCDataGroupInfo>
    <MaxAffiliationsN2>4</MaxAffiliationsN2>
    <ConversationManagement>
      <MCDataGroupHangTime>
        <MCData-Group-ID><uri-entry>sip:fire@example.org</uri-entry></MCData-Group-ID>
        <Hang-Time>PT10M</Hang-Time>
      </MCDataGroupHangTime>
      <DeliveredDisposition/>
      <ReadDisposition/>
    </ConversationManagement>
  </OnNetwork>
  <cp:ruleset>
    <cp:rule id="all">
      <cp:actions>
        <allow-transmit-data>true</allow-transmit-data>
        <allow-cancel-emergency-alert-any-user>true</allow-cancel-emergency-alert-any-user>
        <anyExt><allow-adhoc-group-data-comn>true</allow-adhoc-group-data-comn></anyExt>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcdata-user-profile>
