package dev.muster.server.calls;

import static org.assertj.core.api.Assertions.assertThat;

import dev.muster.server.Handset;
import dev.muster.server.Settings;
import dev.muster.server.TestSettings;
import dev.muster.server.media.PortRange;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A server with room for one call, and forty ports of which two are kept for emergencies. */
class CapacityTest extends CallTest {
  @Override
  protected Settings settings() {
    return TestSettings.of(
        folder,
        PASSWORD,
        s -> {
          s.maxCalls = 1;
          s.media = new Settings.Media(new PortRange(15_100, 15_179), null);
        });
  }

  @ParameterizedTest(name = "{0} after {1}, user priority {2}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      'priority':2,'pre-emption-capability':true | 'priority':1,'pre-empted-capability':true | 0 | 200
      'priority':1,'pre-emption-capability':true | 'priority':1,'pre-empted-capability':true | 9 | 200
      'priority':1,'pre-emption-capability':true | 'priority':1,'pre-empted-capability':true | 0 | 500
      'priority':0,'pre-emption-capability':true | 'priority':1,'pre-empted-capability':true | 9 | 500
      'priority':2                               | 'priority':1,'pre-empted-capability':true | 9 | 500
      'priority':2,'pre-emption-capability':true | 'priority':1                              | 9 | 500
      """)
  void prioritiesAndBothFlagsDecideWhoYields(
      String newer, String older, int userPriority, int status) throws Exception {
    Handset alice = handset("{'priority':" + userPriority + "}");
    Handset bob = handset();
    bob.call(group(older, bob)).is(200);

    alice.call(group(newer, alice)).is(status);

    assertThat(bob.sip.pending())
        .hasSize(status == 200 ? 1 : 0)
        .allMatch(bye -> bye.header("Reason").contains("pre-empted"));
  }

  @Test
  void aGraverCallNeedsNoFlagAndAnEmergencyNoRoom() throws Exception {
    List<Handset> users = List.of(handset(), handset(), handset(), handset());
    List<String> groups = users.stream().map(user -> group("", user)).toList();
    users.get(0).call(groups.get(0)).is(200);

    users.get(1).call(groups.get(1), PERIL).is(200);
    users.get(0).sip.accept("BYE");
    users.get(0).call(groups.get(0), PERIL).is(500, "max-calls");
    users.get(2).call(groups.get(2), EMERGENCY).is(200);
    users.get(1).sip.accept("BYE");
    users.get(3).call(groups.get(3), EMERGENCY).is(200);

    assertThat(metric("muster_calls")).isEqualTo(2);
  }

  @Test
  void ordinaryCallsLeavePortsForAnEmergency() throws Exception {
    List<Person> people = List.of(person(), person());
    List<Handset> clients = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      clients.add(handset(people.get(i % 2), i));
    }
    String chat = newGroup("'invite-members':false", clients.get(0), clients.get(1));
    clients.subList(0, 19).forEach(client -> client.chat(chat).is(200));
    Handset last = clients.get(19);
    last.chat(chat).is(500, "no media port");

    last.call(chat, EMERGENCY).is(200);
  }
}
