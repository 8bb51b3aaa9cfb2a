package dev.muster.server.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.muster.server.SystemTest;
import dev.muster.testkit.OfficialSchemas;
import dev.muster.testkit.Web;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** Tests of what an administrator does to many users. */
abstract class FleetTest extends SystemTest {
  static final String API = "/api/v1/";

  static Web.Answer upload(Web web, String query, byte[] file) {
    return web.send("POST", API + "imports" + query, "application/octet-stream", file);
  }

  static Web.Answer upload(Web web, String csv) {
    return upload(web, "", csv.getBytes(UTF_8));
  }

  /** Created, updated and unchanged. */
  static List<Integer> counts(Web.Answer report) {
    return Stream.of("created", "updated", "unchanged")
        .map(key -> report.is(200).json().path(key).asInt())
        .toList();
  }

  static List<String> texts(JsonNode array) {
    return array.valueStream().map(JsonNode::asText).toList();
  }

  JsonNode get(String path) {
    return admin.get(API + path).is(200).json();
  }

  JsonNode profile(String user) {
    return get("users/" + user + "/profiles/1");
  }

  List<String> members(String group) {
    return get("groups/" + group).path("members").findValuesAsText("uri").stream()
        .map(id -> id.replaceAll("sip:|@.*", ""))
        .toList();
  }

  JsonNode newest(String query) {
    return get("history?limit=1&" + query).path(0);
  }

  /** Every account and document, so that two states can be compared. */
  Map<String, String> state() throws IOException {
    Map<String, String> state = files(admin.get(API + "exports/documents.zip").is(200).bytes());
    state.put("users", admin.get(API + "exports/users.csv").is(200).text());
    return state;
  }

  static Map<String, String> files(byte[] archive) throws IOException {
    Map<String, String> files = new TreeMap<>();
    try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(archive))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        files.put(entry.getName(), new String(zip.readAllBytes(), UTF_8));
      }
    }
    return files;
  }

  void assertValidDocuments() throws IOException {
    state()
        .forEach(
            (path, content) -> {
              if (path.contains("mcptt.user-profile")) {
                assertThat(OfficialSchemas.fault("user-profile", content.getBytes(UTF_8)))
                    .as(path)
                    .isEmpty();
              }
            });
  }
}
