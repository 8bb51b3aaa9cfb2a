package dev.muster.client.internal.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.protocol.media.Rtp;
import java.nio.ByteBuffer;
import java.time.Clock;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyringTest {
  private static final McpttId FIRE = McpttId.of("sip:fire@example.org");

  /** Off-network, anybody can announce a call. */
  @ParameterizedTest
  @CsvSource({"false,false", "false,true", "true,false", "true,true"})
  void noAnnouncementGetsAProtectedGroupsSpeechSentInClear(boolean media, boolean floor) {
    Keyring ring =
        new Keyring(McpttId.of("sip:alice@example.org"), Clock.systemUTC(), new Drops(), null);
    Group group = Group.temporary(FIRE, null).with(GroupCatalogue.PROTECT_MEDIA, true);
    CallKeys.Streams streams =
        ring.offNetwork(group, new Protection(media, floor))
            .open(0, () -> Condition.EMERGENCY, why -> {});
    ByteBuffer packet = Rtp.packet(0, false, 0, 0, 1, new byte[160]);

    assertThatThrownBy(() -> streams.speechOut(packet)).hasMessageStartingWith(CallKeys.MISSING);
    assertThat(streams.speechIn(packet)).isEmpty();
  }
}
