package dev.muster.core.configuration;

import static dev.muster.core.schema.SimpleType.ANY_URI;
import static dev.muster.core.schema.SimpleType.BOOLEAN;
import static dev.muster.core.schema.SimpleType.BYTE;
import static dev.muster.core.schema.SimpleType.NON_NEGATIVE;
import static dev.muster.core.schema.SimpleType.POSITIVE;
import static dev.muster.core.schema.SimpleType.SHORT;
import static dev.muster.core.schema.SimpleType.STRING;

import dev.muster.core.schema.Shape;
import dev.muster.core.schema.Slot;
import dev.muster.core.schema.Vocabulary;
import dev.muster.core.xml.Namespace;

/** Structure of the UE initial configuration and the UE configuration (TS 24.484 7.2, 8.2). */
public final class UeSchemas {
  private UeSchemas() {}

  public static Vocabulary initialConfiguration() {
    Vocabulary v = new Vocabulary(Namespace.UE_INITIAL);
    Shape defaultProfile =
        Shape.EMPTY
            .requires("User-ID", ANY_URI)
            .requires("user-profile-index", BYTE)
            .anyAttribute();
    v.global(
        CommonShapes.withUeAttributes(
            v.bag(
                CommonShapes.ueIdOrName(v),
                v.one("Default-user-profile", defaultProfile),
                v.one("on-network", onNetwork(v)),
                v.one("off-network", offNetwork(v)))),
        "mcptt-UE-initial-configuration");

    v.global(
        STRING,
        """
        MCPTT-ref-SNSSAI MCData-ref-SNSSAI MCVideo-ref-SNSSAI MC-common-core-ref-SNSSAI
        MC-ID-ref-SNSSAI Idm-Client-Id mcServiceUELabel\
        """);
    v.global(ANY_URI, "lms");
    v.global(
        Shape.of(v.one("IPv6-Required", BOOLEAN), v.one("Server-URI", ANY_URI), v.anyExt()),
        """
        MCPTT-Service-Details MCVideo-Service-Details MCData-Service-Details
        MCCommonCore-Service-Details MCIdM-Service-Details\
        """);
    Shape credentials = v.extensible(Shape.of(v.one("ID", STRING).optional()));
    Shape slice =
        Shape.of(
            v.one("NSSAA-Server", ANY_URI).optional(),
            v.one("credentials", credentials).optional());
    v.global(v.extensible(slice).requires("SNSSAI", STRING), "SNSSAI");
    return v;
  }

  private static Shape onNetwork(Vocabulary v) {
    Shape connections =
        Shape.of(v.each(STRING, "MCPTT-to-con-ref MC-common-core-to-con-ref MC-ID-to-con-ref"));
    Slot service = v.one("service", v.extensible(connections));
    Slot visited = v.one("VPLMN", v.sequence(service).requires("PLMN", STRING)).zeroOrMore();
    Shape tunnel =
        Shape.of(v.one("mutual-authentication", BOOLEAN)).then(v.eachOptional(STRING, "x509 key"));
    Shape servers =
        Shape.of(v.each(ANY_URI, "idms-auth-endpoint idms-token-endpoint http-proxy gms cms kms"))
            .then(v.one("tls-tunnel-auth-method", v.extensible(tunnel)));
    Shape content =
        Shape.of(
                v.one("Timers", v.extensible(Shape.of(v.each(BYTE, "T100 T101 T103 T104 T132")))),
                v.one("HPLMN", v.extensible(Shape.of(service, visited)).requires("PLMN", STRING)),
                v.one("App-Server-Info", v.extensible(servers)))
            .then(v.each(ANY_URI, "GMS-URI group-creation-XUI GMS-XCAP-root-URI CMS-XCAP-root-URI"))
            .then(
                v.each(BOOLEAN, "integrity-protection-enabled confidentiality-protection-enabled"));
    return v.extensible(content).anyAttribute();
  }

  private static Shape offNetwork(Vocabulary v) {
    Shape timers =
        Shape.of(v.each(SHORT, "TFG1 TFG2 TFG3"))
            .then(v.each(BYTE, "TFG4 TFG5"))
            .then(v.each(SHORT, "TFG11 TFG12"))
            .then(v.each(BYTE, "TFG13 TFG14"))
            .then(v.one("TFP1", SHORT), v.one("TFP2", BYTE))
            .then(v.each(SHORT, "TFP3 TFP4 TFP5 TFP6"))
            .then(v.one("TFP7", BYTE), v.one("TFB1", SHORT))
            .then(v.each(BYTE, "TFB2 TFB3"))
            .then(v.one("T201", SHORT))
            .then(v.each(BYTE, "T203 T204 T205 T230 T233"))
            .then(v.one("TFE1", SHORT), v.one("TFE2", BYTE));
    Shape counters = Shape.of(v.each(BYTE, "CFP1 CFP3 CFP4 CFP6 CFG11 CFG12 C201 C204 C205"));
    return v.sequence(
        v.one("Timers", v.extensible(timers)), v.one("Counters", v.extensible(counters)));
  }

  public static Vocabulary configuration() {
    Vocabulary v = new Vocabulary(Namespace.UE);
    Slot group = v.one("MCPTT-Group-ID", ANY_URI);
    Shape priority =
        Shape.of(group, v.one("group-priority-hierarchy", NON_NEGATIVE)).anyAttribute();
    Shape priorities = Shape.of(v.one("MCPTT-Group-Priority", priority).oneOrMore());
    Shape groupCall =
        Shape.of(v.each(POSITIVE, "Max-Simul-Call-N4 Max-Simul-Trans-N5"))
            .then(v.one("Prioritized-MCPTT-Group", priorities));
    Shape common =
        v.sequence(
            v.one("private-call", Shape.of(v.one("Max-Simul-Call-N10", POSITIVE))),
            v.one("MCPTT-Group-Call", groupCall));
    Shape relayed = v.sequence(group, v.one("Relay-Service-Code", STRING));
    Shape onNetwork =
        v.sequence(
            v.one("IPv6Preferred", BOOLEAN),
            v.one("Relay-Service", BOOLEAN),
            v.one("Relayed-MCPTT-Group", relayed).zeroOrMore());
    v.global(
        CommonShapes.withUeAttributes(
            v.sequence(
                CommonShapes.ueIdOrName(v).zeroOrMore(),
                v.one("common", common),
                v.one("on-network", onNetwork))),
        "mcptt-UE-configuration");
    return v;
  }
}
