<?xml version="1.0" encoding="UTF-8"?>
<mcptt-UE-initial-configuration xmlns="urn:3gpp:mcptt:mcpttUEinitConfig:1.0" xmlns:m="urn:muster:ext:1" domain="{domain}">
  <name>Muster at {domain}</name>
  <on-network>
    <Timers>
      <T100>1</T100>
      <T101>1</T101>
      <T103>4</T103>
      <T104>1</T104>
      <T132>2</T132>
    </Timers>
    <HPLMN PLMN="00101">
      <service>
        <MCPTT-to-con-ref/>
        <MC-common-core-to-con-ref/>
        <MC-ID-to-con-ref/>
      </service>
    </HPLMN>
    <App-Server-Info>
      <idms-auth-endpoint>{authorization-endpoint}</idms-auth-endpoint>
      <idms-token-endpoint>{token-endpoint}</idms-token-endpoint>
      <http-proxy/>
      <gms>sip:gms@{domain}</gms>
      <cms>sip:cms@{domain}</cms>
      <kms>{base}/kms/keymanagement/identity/v1/</kms>
      <tls-tunnel-auth-method>
        <mutual-authentication>false</mutual-authentication>
      </tls-tunnel-auth-method>
    </App-Server-Info>
    <GMS-URI>sip:gms@{domain}</GMS-URI>
    <group-creation-XUI>sip:gms@{domain}</group-creation-XUI>
    <GMS-XCAP-root-URI>{xcap-root}</GMS-XCAP-root-URI>
    <CMS-XCAP-root-URI>{xcap-root}</CMS-XCAP-root-URI>
    <integrity-protection-enabled>false</integrity-protection-enabled>
    <confidentiality-protection-enabled>false</confidentiality-protection-enabled>
    <anyExt>
      <MCPTT-Service-Details>
        <IPv6-Required>false</IPv6-Required>
        <Server-URI>sip:mcptt@{domain}</Server-URI>
      </MCPTT-Service-Details>
      <m:sip-outbound-proxy>{sip}</m:sip-outbound-proxy>
      <m:served-by>{served-by}</m:served-by>
    </anyExt>
  </on-network>
</mcptt-UE-initial-configuration>
