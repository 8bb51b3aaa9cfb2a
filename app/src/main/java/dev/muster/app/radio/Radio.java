package dev.muster.app.radio;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.client.MusterClient;
import dev.muster.client.Order;
import dev.muster.core.Words;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The radio, and its commands about the user, the profile and the groups. */
final class Radio {
  private final MusterClient client;
  private final Terminal terminal;
  private final Display display;
  private final Verbs verbs;

  Radio(MusterClient client, Terminal terminal, Display display, @Nullable Path systemKey) {
    this.client = client;
    this.terminal = terminal;
    this.display = display;
    this.verbs = new Verbs(display);
    Names names = new Names(client);
    Overview overview = new Overview(client);
    CallVerbs calls = new CallVerbs(client, names);
    verbs.act("login NAME", this::login);
    verbs.act("logout", unused -> client.signOut());
    verbs.ask("status", unused -> overview.status());
    verbs.ask("profiles", unused -> overview.profiles());
    verbs.act("profile INDEX", index -> client.selectProfile((int) number(index)));
    verbs.actOnWords("alias add|remove TEXT", this::alias);
    verbs.ask("groups", unused -> overview.groups());
    verbs.act("affiliate GROUP", group -> client.affiliate(names.id(group)));
    verbs.act("deaffiliate GROUP", group -> client.deaffiliate(names.id(group)));
    verbs.act("select GROUP", group -> calls.select(names.id(group)));
    verbs.act("deselect", unused -> client.deselect());
    verbs.act("accept", unused -> accept());
    verbs.ask(
        "partners",
        unused ->
            Verbs.Answer.list(
                "partners", client.migration().partners(), domain -> domain, domain -> domain));
    verbs.ask("migrate DOMAIN", domain -> Overview.of(client.migration().migrate(domain)));
    verbs.act("return", unused -> client.migration().returnHome());
    calls.addTo(verbs);
    new EmergencyVerbs(client, names, calls).addTo(verbs);
    new DispatchVerbs(client, names, calls).addTo(verbs);
    new DeviceVerbs(client, names, calls, systemKey).addTo(verbs);
    verbs.act("wait SECONDS", seconds -> pause(number(seconds)));
    verbs.ask("help", unused -> verbs.help());
    verbs.act("quit", unused -> {});
  }

  /** Returns false on {@code quit}. */
  boolean perform(String line) {
    return !verbs.perform(line).equals("quit");
  }

  /** The newest comes first, and the first is what others see. */
  private void alias(List<String> words) {
    UserProfile profile =
        client.activeProfile().orElseThrow(() -> new Failure("no profile is active"));
    String alias = String.join(" ", words.subList(1, words.size()));
    List<String> aliases = new ArrayList<>(profile.get(ProfileCatalogue.ALIASES));
    boolean had = aliases.remove(alias);
    if (words.get(0).equals("add")) {
      aliases.add(0, alias);
    } else if (!words.get(0).equals("remove") || !had) {
      throw new Failure(
          words.get(0).equals("remove")
              ? "there is no alias " + Words.quote(alias)
              : "say add or remove");
    }
    client.update(profile.index(), ProfileCatalogue.ALIASES, aliases);
  }

  private void accept() {
    Order recommendation =
        display.takeRecommendation().orElseThrow(() -> new Failure("nothing is recommended"));
    recommendation.leave().forEach(client::deaffiliate);
    recommendation.join().forEach(client::affiliate);
  }

  private void login(String name) {
    String password = terminal.password("MUSTER_PASSWORD", "Password of " + name);
    client.signOut();
    client.signIn(name, password);
  }

  private static double number(String text) {
    if (!text.matches("\\d{1,6}(\\.\\d{1,3})?")) {
      throw new Failure(Words.quote(text) + " is not a number");
    }
    return Double.parseDouble(text);
  }

  private static void pause(double seconds) {
    try {
      Thread.sleep((long) (seconds * 1000));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
