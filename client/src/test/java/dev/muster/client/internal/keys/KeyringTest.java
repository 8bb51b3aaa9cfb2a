package dev.muster.client.internal.keys;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.muster.core.Condition;
import dev.muster.core.McpttId;
import dev.muster.core.Protection;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.protocol.keys.GroupKeys;
import dev.muster.protocol.keys.KmsSecret;
import dev.muster.protocol.keys.Mikey;
import dev.muster.protocol.keys.TrafficKey;
import dev.muster.protocol.media.Rtp;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyringTest {
  private static final McpttId FIRE = McpttId.of("sip:fire@example.org");
  private static final McpttId ALICE = McpttId.of("sip:alice@example.org");

  private final Keyring ring = new Keyring(ALICE, Clock.systemUTC(), new Drops(), null);

  /** Off-network, anybody can announce a call. */
  @ParameterizedTest
  @CsvSource({"false,false", "false,true", "true,false", "true,true"})
  void noAnnouncementGetsAProtectedGroupsSpeechSentInClear(boolean media, boolean floor) {

    Group group = Group.temporary(FIRE, null).with(GroupCatalogue.PROTECT_MEDIA, true);
    CallKeys.Streams streams =
        ring.offNetwork(group, new Protection(media, floor))
            .open(0, () -> Condition.EMERGENCY, why -> {});
    ByteBuffer packet = Rtp.packet(0, false, 0, 0, 1, new byte[160]);

    assertThatThrownBy(() -> streams.speechOut(packet)).hasMessageStartingWith(CallKeys.MISSING);
    assertThat(streams.speechIn(packet)).isEmpty();
  }

  @Test
  void aRecordedKeyMessageBringsBackNoOldKeyNorAnotherGroups() {
    Instant now = Instant.now();
    KmsSecret kms = new KmsSecret("kms.example.org", KmsSecret.generate());
    TrafficKey old = TrafficKey.random(TrafficKey.Purpose.GMK);
    TrafficKey present = TrafficKey.random(TrafficKey.Purpose.GMK);
    Instant then = now.minusSeconds(10);
    byte[] message =
        Mikey.seal(
            old,
            kms.issue("sip:gms@example.org", kms.certificate().periodAt(then)),
            ALICE.toString(),
            kms.certificate(),
            then,
            FIRE.toString().getBytes(UTF_8));
    List<GroupKeys.Entry> recorded =
        List.of(new GroupKeys.Entry(TrafficKey.Purpose.GMK, old.name(), false, message));
    ring.put(FIRE, present, null, now.getEpochSecond());
    GroupKeyReader reader =
        new GroupKeyReader(ring, new KmsClient(null, null, ALICE, Clock.systemUTC()), null);

    assertThatThrownBy(() -> reader.readMediaKeys(new GroupKeys(FIRE, recorded)))
        .hasMessageContaining("older than the key in use");
    assertThatThrownBy(
            () -> reader.readMediaKeys(new GroupKeys(McpttId.of("sip:ems@example.org"), recorded)))
        .hasMessageContaining("another group");
    assertThat(ring.activeId(FIRE)).contains(present.name());
  }
}
