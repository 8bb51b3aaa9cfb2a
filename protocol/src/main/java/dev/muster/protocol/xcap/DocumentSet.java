package dev.muster.protocol.xcap;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlEncoding;
import dev.muster.core.xml.XmlParser;
import java.util.List;

/** Several documents in one body: Muster's answer to a GET of a collection. */
public record DocumentSet(List<Member> members) {
  public static final String MEDIA_TYPE = "application/xml";

  /** A document, with its address relative to the XCAP root. */
  public record Member(String sel, String etag, XmlElement root) {}

  public static DocumentSet parse(byte[] body) {
    return new DocumentSet(
        XmlParser.parse(XmlEncoding.utf8(body), XmlParser.MAX_DEPTH + 2)
            .root()
            .children(Namespace.MUSTER.name("document"))
            .stream()
            .flatMap(
                wrapper ->
                    wrapper.children().stream()
                        .map(
                            root ->
                                new Member(
                                    requireNonNullElse(wrapper.attribute("sel"), ""),
                                    requireNonNullElse(wrapper.attribute("etag"), ""),
                                    root.standalone())))
            .toList());
  }

  public byte[] toBytes() {
    XmlElement root = XmlElement.root(Namespace.MUSTER.name("documents"));
    for (Member member : members) {
      root.add("document")
          .setAttribute("sel", member.sel())
          .setAttribute("etag", member.etag())
          .append(member.root().standalone());
    }
    return XmlDocument.of(root).toBytes();
  }
}
