package dev.muster.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.client.internal.storage.Snapshot;
import dev.muster.core.configuration.UeInitialConfiguration;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.xml.XmlDocument;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.protocol.xcap.DocumentSet;
import java.util.List;

/** The documents of a snapshot, by kind. */
record Documents(List<DocumentSet.Member> members) {
  static Documents of(Snapshot snapshot) {
    return new Documents(DocumentSet.parse(snapshot.documents().getBytes(UTF_8)).members());
  }

  static DocumentSet.Member member(DocumentSelector selector, String etag, byte[] document) {
    return new DocumentSet.Member(selector.toString(), etag, XmlParser.parse(document).root());
  }

  static byte[] bytes(DocumentSet.Member member) {
    return XmlDocument.of(member.root().standalone()).toBytes();
  }

  List<DocumentSet.Member> of(DocumentKind kind) {
    return members.stream().filter(member -> member.sel().startsWith(kind.auid() + "/")).toList();
  }

  byte[] initial() {
    return bytes(of(DocumentKind.UE_INITIAL).get(0));
  }

  UeInitialConfiguration system() {
    return UeInitialConfiguration.read(of(DocumentKind.UE_INITIAL).get(0).root());
  }

  String toText() {
    return new String(new DocumentSet(members).toBytes(), UTF_8);
  }
}
