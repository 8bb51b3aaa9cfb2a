package dev.muster.core.configuration;

import static dev.muster.core.schema.SimpleType.ANY_URI;
import static dev.muster.core.schema.SimpleType.DATE_TIME;
import static dev.muster.core.schema.SimpleType.STRING;

import dev.muster.core.schema.Shape;
import dev.muster.core.schema.SimpleType;
import dev.muster.core.schema.Slot;
import dev.muster.core.schema.Vocabulary;
import dev.muster.core.xml.Namespace;
import java.util.Map;

/** Structures that several documents share. */
public final class CommonShapes {
  private CommonShapes() {}

  /** Rule sets of RFC 4745 13. */
  public static Vocabulary commonPolicy() {
    Vocabulary v = new Vocabulary(Namespace.COMMON_POLICY);
    Slot oneForeign = new Slot(Map.of(), Namespace.COMMON_POLICY.uri(), false, false, false);
    Shape one = Shape.of(oneForeign).requires("id", ANY_URI);
    Shape except = Shape.EMPTY.attribute("domain", STRING).attribute("id", ANY_URI);
    Shape many =
        Shape.of(v.one("except", except).or(v.foreign()).zeroOrMore()).attribute("domain", STRING);
    Shape identity =
        Shape.of(v.one("one", one).or(v.one("many", many)).or(v.foreign()).oneOrMore());
    Slot condition =
        v.one("identity", identity)
            .or(v.one("sphere", Shape.EMPTY.requires("value", STRING)))
            .or(v.one("validity", Shape.of(v.each(DATE_TIME, "from until")).cycling()))
            .or(v.foreign());
    Shape rule =
        Shape.of(
                v.one("conditions", Shape.of(condition.zeroOrMore())).optional(),
                v.one("actions", Shape.of(v.foreign())).optional(),
                v.one("transformations", Shape.of(v.foreign())).optional())
            .requires("id", SimpleType.ID);
    v.global(Shape.of(v.one("rule", rule).zeroOrMore()), "ruleset");
    return v;
  }

  /** A URI with an optional name for display. */
  public static Shape entry(Vocabulary v) {
    Shape displayName = Shape.text(STRING).withLanguage().anyAttribute();
    return v.sequence(v.one("uri-entry", ANY_URI), v.one("display-name", displayName).optional())
        .indexed();
  }

  /** Which UEs a UE document is for, and its name. */
  static Slot ueIdOrName(Vocabulary v) {
    Shape serial = Shape.text(SimpleType.digits(6)).anyAttribute();
    Shape serials = v.sequence(v.one("Low-SNR", serial), v.one("High-SNR", serial));
    Shape imeis =
        v.sequence(
            v.one("TAC", Shape.text(SimpleType.digits(8)).anyAttribute()),
            v.one("SNR", serial).or(v.one("SNR-range", serials)).zeroOrMore());
    return v.one(
            "mcptt-UE-id", v.bag(v.one("Instance-ID-URN", ANY_URI), v.one("IMEI-range", imeis)))
        .or(v.one("name", Shape.text(STRING).withLanguage().indexed()));
  }

  static Shape withUeAttributes(Shape root) {
    return root.requires("domain", ANY_URI)
        .attribute("XUI-URI", ANY_URI)
        .attribute("Instance-ID-URN", ANY_URI);
  }
}
