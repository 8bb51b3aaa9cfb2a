package dev.muster.core.group;

import static dev.muster.core.schema.SimpleType.ANY_URI;
import static dev.muster.core.schema.SimpleType.BOOLEAN;
import static dev.muster.core.schema.SimpleType.POSITIVE;
import static dev.muster.core.schema.SimpleType.STRING;

import dev.muster.core.configuration.CommonShapes;
import dev.muster.core.schema.Schema;
import dev.muster.core.schema.Shape;
import dev.muster.core.schema.SimpleType;
import dev.muster.core.schema.Slot;
import dev.muster.core.schema.Vocabulary;
import dev.muster.core.xml.Namespace;
import java.util.stream.Stream;
import javax.xml.namespace.QName;

/** Structure of a group document: OMA's list service, with the extensions of OMA and 3GPP. */
public final class GroupSchema {
  private static final String MEDIA = "audio message-session video";
  private static final String FEATURES =
      "file-transfer group-advertisement pager-mode-message poc-speech";

  /** For global elements that have no business in a group. */
  private static final Shape REFUSED =
      Shape.text(new SimpleType("left out of a group", text -> false, ""));

  public static final Schema SCHEMA = build();

  private GroupSchema() {}

  private static Schema build() {
    Vocabulary lists = new Vocabulary(Namespace.RESOURCE_LISTS);
    Shape name = Shape.text(STRING).withLanguage();
    Shape described =
        Shape.of(lists.one("display-name", name).optional(), lists.foreign()).foreignAttributes();
    Shape entry = described.requires("uri", ANY_URI);
    Shape external = described.attribute("anchor", ANY_URI);
    lists.global(REFUSED, "resource-lists");

    Vocabulary v = new Vocabulary(Namespace.LIST_SERVICE);
    Shape service =
        Shape.of(
                v.one("display-name", name).optional(),
                v.one(
                        "list",
                        Shape.of(
                            v.one("entry", entry).zeroOrMore(),
                            v.one("external", external).zeroOrMore()))
                    .optional(),
                v.one("invite-members", BOOLEAN).optional(),
                v.one("max-participant-count", SimpleType.NON_NEGATIVE).optional(),
                v.foreign())
            .requires("uri", ANY_URI)
            .foreignAttributes();
    v.global(Shape.of(v.one("list-service", service).oneOrMore()), "group");
    v.global(Shape.EMPTY, "is-list-member");
    v.global(
        BOOLEAN,
        """
        allow-conference-state allow-invite-users-dynamically join-handling
        allow-initiate-conference allow-anonymity is-key-participant\
        """);

    Vocabulary usages =
        new Vocabulary(new Namespace("urn:oma:xml:xdm:resource-list:oma-uriusage", "oru"));
    usages.global(REFUSED, "uriusages uriusage");
    Vocabulary extensions = new Vocabulary(Namespace.OMA_EXTENSIONS);
    Shape extension = Shape.of(extensions.foreign()).anyAttribute();
    declareServices(extensions, extension);
    declarePolicies(extensions, entry, external);
    return new Schema(
        v,
        lists,
        usages,
        extensions,
        conditions(),
        CommonShapes.commonPolicy(),
        GroupInfoSchema.vocabulary(entry, extension),
        muster());
  }

  private static Vocabulary conditions() {
    Vocabulary v = new Vocabulary(new Namespace("urn:oma:xml:xdm:common-policy", "ocp"));
    v.global(Shape.EMPTY, "other-identity anonymous-request");
    v.global(
        Shape.of(v.one("entry", Shape.EMPTY.attribute("anc", ANY_URI).anyAttribute()).zeroOrMore()),
        "external-list");
    return v;
  }

  private static void declareServices(Vocabulary v, Shape extension) {
    v.global(
        Shape.of(v.one("full-duplex", Shape.EMPTY).or(v.one("half-duplex", Shape.EMPTY)).optional())
            .anyAttribute(),
        MEDIA);
    v.global(extension, FEATURES);
    Slot medium =
        Stream.of((MEDIA + " " + FEATURES).split(" "))
            .map(v::reference)
            .reduce(Slot::or)
            .orElseThrow()
            .or(v.foreign());
    Shape media =
        Shape.of(medium.or(v.one("all-media-except", Shape.of(medium.zeroOrMore()))).oneOrMore());
    v.global(media, "media-list");
    v.global(
        Shape.of(v.one("group-media", media).or(v.foreign()).zeroOrMore()).anyAttribute(),
        "service");
    Slot service = v.reference("service").or(v.foreign());
    v.global(
        Shape.of(
            service.or(v.one("all-services-except", Shape.of(service.zeroOrMore()))).oneOrMore()),
        "supported-services service-list");
  }

  private static void declarePolicies(Vocabulary v, Shape entry, Shape external) {
    QName mustUnderstand = Namespace.OMA_EXTENSIONS.name("must-understand");
    v.global(
        BOOLEAN,
        """
        automatic-group-advertisement searchable allow-media-handling allow-auto-answermode
        allow-expelling block-group-advertisement-sending allow-manual-answer-override
        allow-private-message allow-reject-invite allow-subconf\
        """);
    v.global(SimpleType.oneOf("own", "any", "none", "other"), "remove-media-handling");
    v.global(Shape.text(STRING).withLanguage(), "subject");
    v.global(REFUSED, "common-usage");
    v.global(
        Shape.of(v.foreign())
            .anyAttribute()
            .requires(Namespace.OMA_EXTENSIONS.name("allow"), BOOLEAN),
        "allow-offline-storage");
    Shape age = Shape.EMPTY.attribute("from", POSITIVE).attribute("until", POSITIVE).anyAttribute();
    v.global(
        Shape.of(v.one("age", age).zeroOrMore()).requires(mustUnderstand, BOOLEAN),
        "age-restrictions");
    Slot level =
        Stream.of("basic", "premium", "professional", "government")
            .map(name -> v.one(name, Shape.EMPTY))
            .reduce(Slot::or)
            .orElseThrow();
    v.global(Shape.of(level).requires(mustUnderstand, BOOLEAN), "qoe");
    Shape range =
        Shape.of(v.eachOptional(SimpleType.DATE_TIME, "start-time end-time")).then(v.foreign());
    Shape required =
        Shape.of(
            v.one("entry", entry).zeroOrMore(),
            v.one("external", external).zeroOrMore(),
            v.foreign());
    v.global(
        Shape.of(
                v.one("max-duration", POSITIVE).optional(),
                v.one("required-participants-list", required).optional(),
                v.one("min-participant-count", POSITIVE).optional(),
                v.one("schedule", Shape.of(v.one("time-range", range).zeroOrMore())).optional(),
                v.foreign())
            .requires(mustUnderstand, BOOLEAN),
        "session-active-policy");
  }

  private static Vocabulary muster() {
    Vocabulary m = new Vocabulary(Namespace.MUSTER);
    m.global(
        BOOLEAN, "pre-emption-capability pre-empted-capability dual-floor protect-from-gateway");
    m.global(SimpleType.range(1, 256), "override-priority");
    m.global(STRING, "media-key-material floor-key-material key-binding acknowledgement-area");
    return m;
  }
}
