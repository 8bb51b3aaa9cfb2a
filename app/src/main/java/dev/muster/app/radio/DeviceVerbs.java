package dev.muster.app.radio;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.UserFiles;
import dev.muster.client.MusterClient;
import dev.muster.core.Commencement;
import dev.muster.core.McpttId;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands for working with no server. */
record DeviceVerbs(MusterClient client, Names names, CallVerbs calls, @Nullable Path systemKey) {
  private static final int MAX_BUNDLE_BYTES = 128 << 20;
  private static final int MAX_KEY_BYTES = 1 << 20;

  void addTo(Verbs verbs) {
    verbs.ask("card", unused -> Verbs.Answer.of("card", client.deviceCard(), client.deviceCard()));
    verbs.ask("load FILE", this::load);
    verbs.act("off-network on|off", this::switchTo);
    verbs.actOnWords("direct GROUP|USER [manual]", this::direct);
  }

  private Verbs.Answer load(String file) {
    if (systemKey == null) {
      throw new Failure("start the radio with --system-key FILE");
    }
    McpttId user =
        client.loadBundle(
            UserFiles.text(Path.of(file), MAX_BUNDLE_BYTES),
            UserFiles.text(systemKey, MAX_KEY_BYTES));
    return Verbs.Answer.of("user", user.toString(), "loaded the bundle of " + user);
  }

  private void switchTo(String word) {
    if (!List.of("on", "off").contains(word)) {
      throw new Failure("say on or off");
    }
    client.offNetwork().switchTo(word.equals("on"));
  }

  /** Past the server, even while it is there. */
  private void direct(List<String> words) {
    McpttId peer = names.id(words.get(0));
    if (!List.of(List.of(), List.of("manual")).contains(words.subList(1, words.size()))) {
      throw new Failure("an off-network private call can be manual");
    }
    if (calls.isGroup(peer)) {
      calls.select(peer);
      calls.talkIn(client.offNetwork().callGroup(peer));
    } else {
      calls.talkIn(
          client
              .offNetwork()
              .callUser(peer, words.size() > 1 ? Commencement.MANUAL : Commencement.AUTOMATIC));
    }
  }
}
