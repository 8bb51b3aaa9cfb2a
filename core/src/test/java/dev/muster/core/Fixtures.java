package dev.muster.core;

import dev.muster.core.catalogue.ValuesJson;
import dev.muster.core.profile.UserProfile;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;

/** Documents written for these tests. */
public final class Fixtures {
  private Fixtures() {}

  public static byte[] read(String resource) {
    try (InputStream in = Fixtures.class.getResourceAsStream(resource)) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static UserProfile newProfile() {
    return UserProfile.initial(
        McService.MCPTT, McpttId.of("sip:alice@example.org"), 1, "Alice", "Fire");
  }

  public static UserProfile patched(UserProfile profile, Map<String, ?> patch) {
    return new UserProfile(ValuesJson.patch(profile.values(), patch));
  }
}
