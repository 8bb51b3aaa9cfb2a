<?xml version="1.0" encoding="UTF-8"?>
<scenario name="Authorise, select a profile, subscribe, be told">
  <send retrans="500"><![CDATA[
    PUBLISH sip:mcptt@example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <[user]>;tag=[pid]
    To: <sip:mcptt@example.org>
    Call-ID: [call_id]
    CSeq: 1 PUBLISH
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: poc-settings
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=b
    Content-Length: [len]

    --b
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <mcptt-access-token type="Normal"><mcpttString>[token]</mcpttString></mcptt-access-token>
    <mcptt-client-id type="Normal"><mcpttString>urn:uuid:00000000-0000-4000-8000-000000000001</mcpttString></mcptt-client-id>
    </mcptt-Params></mcpttinfo>
    --b
    Content-Type: application/poc-settings+xml

    <poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings">
    <entity id="urn:uuid:00000000-0000-4000-8000-000000000001">
    <am-settings><answer-mode>automatic</answer-mode></am-settings>
    </entity></poc-settings>
    --b--
  ]]></send>
  <recv response="200"/>

  <send retrans="500"><![CDATA[
    PUBLISH sip:mcptt@example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <[user]>;tag=[pid]
    To: <sip:mcptt@example.org>
    Call-ID: [call_id]
    CSeq: 2 PUBLISH
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Event: poc-settings
    Expires: 4294967295
    Content-Type: multipart/mixed;boundary=b
    Content-Length: [len]

    --b
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <mcptt-request-uri type="Normal"><mcpttURI>[user]</mcpttURI></mcptt-request-uri>
    <mcptt-client-id type="Normal"><mcpttString>urn:uuid:00000000-0000-4000-8000-000000000001</mcpttString></mcptt-client-id>
    </mcptt-Params></mcpttinfo>
    --b
    Content-Type: application/poc-settings+xml

    <poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings">
    <entity id="urn:uuid:00000000-0000-4000-8000-000000000001">
    <am-settings><answer-mode>automatic</answer-mode></am-settings>
    <selected-user-profile-index xmlns="urn:3gpp:mcsSettings:1.0">2</selected-user-profile-index>
    </entity></poc-settings>
    --b--
  ]]></send>
  <recv response="200"/>

  <send retrans="500"><![CDATA[
    SUBSCRIBE sip:cms@example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <[user]>;tag=[pid]
    To: <sip:cms@example.org>
    Call-ID: [call_id]
    CSeq: 3 SUBSCRIBE
    P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
    Contact: <sip:ue@[local_ip]:[local_port];transport=[transport]>
    Event: xcap-diff
    Accept: application/xcap-diff+xml
    Content-Type: multipart/mixed;boundary=b
    Content-Length: [len]

    --b
    Content-Type: application/vnd.3gpp.mcptt-info+xml

    <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
    <mcptt-access-token type="Normal"><mcpttString>[token]</mcpttString></mcptt-access-token>
    </mcptt-Params></mcpttinfo>
    --b
    Content-Type: application/resource-lists+xml

    <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
    <entry uri="org.3gpp.mcptt.user-profile/users/[user]/"/>
    </list></resource-lists>
    --b--
  ]]></send>
  <recv response="200"/>
  <recv request="NOTIFY">
    <action>
      <ereg regexp="mcptt-user-profile-2.xml" search_in="body" check_it="true" assign_to="listed"/>
      <log message="subscribed to [$listed]"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>

  <recv request="NOTIFY">
    <action>
      <ereg regexp="previous-etag=.* new-etag=.([0-9a-f]+)" search_in="body" check_it="true" assign_to="change,etag"/>
      <log message="told [$etag] in [$change]"/>
    </action>
  </recv>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0

  ]]></send>
</scenario>
