package dev.muster.core.profile;

import static java.util.Objects.requireNonNull;

import dev.muster.core.catalogue.Parameter;
import dev.muster.core.catalogue.Values;
import dev.muster.core.catalogue.ValuesXml;
import dev.muster.core.schema.SchemaEditor;
import dev.muster.core.xml.Namespace;
import dev.muster.core.xml.XmlElement;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Rewrites the group servers of releases before Rel-19, three lists, into one set per group. */
final class OlderGroupServers {
  private static final Namespace NS = Namespace.USER_PROFILE;
  private static final Map<String, Parameter<String>> LISTS =
      Map.of(
          "GMS-Serv-Id", EntryFields.GMS_URI,
          "IDMS-token-endpoint", EntryFields.IDMS_URI,
          "KMS-URI", EntryFields.GROUP_KMS_URI);

  private OlderGroupServers() {}

  static boolean areIn(XmlElement root) {
    return !find(root).isEmpty();
  }

  static void upgrade(XmlElement root) {
    SchemaEditor editor = new SchemaEditor(ProfileSchema.RELEASE_19, root);
    for (XmlElement servers : find(root)) {
      List<XmlElement> groups = groupsOf(servers, root);
      editor.detach(servers);
      for (int i = 0; i < groups.size(); i++) {
        if (groups.get(i).find("anyExt", "GroupServerInfo").isEmpty()) {
          ValuesXml.update(nth(servers, i), groups.get(i), editor);
        }
      }
    }
  }

  private static List<XmlElement> find(XmlElement root) {
    return Stream.of("GroupServerInfo", "OffNetworkGroupServerInfo")
        .flatMap(name -> root.descendants(NS.name(name)).stream())
        .filter(servers -> servers.find("KMS-URI").isPresent())
        .toList();
  }

  private static List<XmlElement> groupsOf(XmlElement servers, XmlElement root) {
    XmlElement holder = requireNonNull(servers.parent()).parent();
    if (holder != null && holder.name().equals(NS.name("entry"))) {
      return List.of(holder);
    }
    boolean off =
        servers.localName().startsWith("Off")
            || (holder != null && holder.localName().equals("OffNetwork"));
    return root.children(NS.name(off ? "OffNetwork" : "OnNetwork")).stream()
        .flatMap(network -> network.children(NS.name("MCPTTGroupInfo")).stream())
        .flatMap(list -> list.children(NS.name("entry")).stream())
        .toList();
  }

  /** The nth entry of each list belongs to the nth group. */
  private static Values nth(XmlElement servers, int n) {
    Values values = Values.absent(List.copyOf(LISTS.values()));
    for (Map.Entry<String, Parameter<String>> list : LISTS.entrySet()) {
      List<XmlElement> entries =
          servers.find(list.getKey()).map(e -> e.children(NS.name("entry"))).orElse(List.of());
      if (n < entries.size()) {
        String uri = entries.get(n).find("uri-entry").map(XmlElement::text).orElse("");
        values = values.with(list.getValue(), uri.trim());
      }
    }
    return values;
  }
}
