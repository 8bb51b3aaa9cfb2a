package dev.muster.app.radio;

import static java.util.Objects.requireNonNullElse;

import dev.muster.app.terminal.Failure;
import dev.muster.client.AudioSource;
import dev.muster.client.Call;
import dev.muster.client.CallBack;
import dev.muster.client.MusterClient;
import dev.muster.core.AnswerMode;
import dev.muster.core.Commencement;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.Words;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The commands that make calls and talk in them. */
final class CallVerbs {
  private final MusterClient client;
  private final Names names;

  /** The call that the user last made outside the selected group. */
  private @Nullable Call focus;

  CallVerbs(MusterClient client, Names names) {
    this.client = client;
    this.names = names;
  }

  void addTo(Verbs verbs) {
    verbs.actOnWords("call GROUP|USER [manual|forced] [duplex]", this::call);
    verbs.actOnWords(
        "first-to-answer USER...", users -> client.callFirstToAnswer(names.ids(users)));
    verbs.act("broadcast GROUP", group -> broadcast(names.id(group)));
    verbs.ask(
        "calls",
        unused ->
            Verbs.Answer.list(
                "calls",
                client.calls(),
                call -> Display.toJson(call, call.status()),
                call -> Display.describe(call, call.status())));
    verbs.act(
        "answer",
        unused ->
            find(call -> call.status().state() == Call.State.RINGING)
                .orElseThrow(() -> new Failure("nobody is calling"))
                .answer());
    verbs.act("hangup [GROUP|USER]", peer -> named(peer).hangUp());
    verbs.act(
        "answer-mode automatic|manual",
        mode -> client.setAnswerMode(Keys.parse(AnswerMode.class, "the mode", mode)));
    verbs.act("talk [FILE]", this::talk);
    verbs.act(
        "over",
        unused ->
            client.calls().stream()
                .filter(call -> call.kind() != Call.Kind.AMBIENT_LISTENING)
                .forEach(Call::stopTalking));
    verbs.actOnWords(
        "call-back USER [low|normal|high]",
        words ->
            client.requestCallBack(
                names.id(words.get(0)),
                Keys.parse(
                    CallBack.Urgency.class,
                    "the urgency",
                    words.size() > 1 ? words.get(1) : "normal")));
    verbs.act("cancel-call-back USER", user -> client.cancelCallBack(names.id(user)));
    verbs.ask(
        "call-backs",
        unused ->
            Verbs.Answer.list("callBacks", client.callBacks(), Display::toJson, Display::describe));
  }

  /** Null goes back to the selected group. */
  void talkIn(@Nullable Call call) {
    focus = call;
  }

  private void call(List<String> words) {
    McpttId peer = names.id(words.get(0));
    List<String> options = words.subList(1, words.size());
    if (!List.of("manual", "forced", "duplex").containsAll(options)) {
      throw new Failure("a private call can be manual or forced, and duplex");
    }
    if (client.regroups().stream().anyMatch(regroup -> regroup.id().equals(peer))) {
      focus = client.callGroup(peer);
    } else if (isGroup(peer)) {
      if (find(call -> call.peer().equals(peer)).isEmpty()) {
        select(peer);
      }
      client.callGroup(peer);
    } else {
      Commencement how =
          options.contains("forced")
              ? Commencement.FORCED
              : options.contains("manual") ? Commencement.MANUAL : Commencement.AUTOMATIC;
      client.callUser(peer, how, !options.contains("duplex"));
    }
  }

  private void broadcast(McpttId group) {
    if (isGroup(group)) {
      select(group);
    }
    focus = client.broadcast(group);
  }

  boolean isGroup(McpttId id) {
    return client
        .activeProfile()
        .filter(profile -> profile.groups().contains(id) || profile.offNetworkGroups().contains(id))
        .isPresent();
  }

  void select(McpttId group) {
    if (!client.selectedGroup().equals(Optional.of(group))) {
      client.select(group);
    }
    focus = null;
  }

  /** The call with that peer; with none, the one that the user would mean. */
  Call named(String peer) {
    return (peer.isEmpty()
            ? find(call -> call.equals(focus))
                .or(
                    () ->
                        find(
                            call ->
                                call.kind() == Call.Kind.PRIVATE
                                    || call.kind() == Call.Kind.AMBIENT_LISTENING))
                .or(() -> client.selectedGroup().flatMap(this::with))
            : with(names.id(peer)))
        .orElseThrow(() -> new Failure("there is no such call"));
  }

  /** A regrouped group's call is that of its regroup. */
  Optional<Call> with(McpttId peer) {
    return find(
        call ->
            call.peer().equals(peer)
                || client.regroups().stream()
                    .anyMatch(
                        regroup ->
                            regroup.id().equals(call.peer()) && regroup.groups().contains(peer)));
  }

  /** In the call that the user last made, or else a private call, or else the selected group. */
  private void talk(String file) {
    Supplier<Call> call =
        () ->
            find(one -> one.equals(focus))
                .or(
                    () ->
                        find(
                            one ->
                                one.kind() == Call.Kind.PRIVATE
                                    && one.status().state() == Call.State.ACTIVE))
                .orElseGet(
                    () ->
                        client.callGroup(
                            client
                                .selectedGroup()
                                .orElseThrow(() -> new Failure("select a group first"))));
    if (file.isEmpty()) {
      talkLive(call);
      return;
    }
    try {
      AudioSource speech = AudioSource.of(Sound.read(Path.of(file)));
      call.get().talk(speech).join();
    } catch (CompletionException e) {
      throw new Failure(String.valueOf(requireNonNullElse(e.getCause(), e).getMessage()));
    } catch (InvalidPathException e) {
      throw new Failure(Words.quote(file) + " is not a path");
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The call's events tell how it went.
  private static void talkLive(Supplier<Call> call) {
    Sound.Microphone microphone = Sound.microphone();
    try {
      call.get().talk(microphone).whenComplete((done, failure) -> microphone.close());
    } catch (RuntimeException e) {
      microphone.close();
      throw e;
    }
  }

  private Optional<Call> find(Predicate<Call> wanted) {
    return client.calls().stream().filter(wanted).reduce((older, newer) -> newer);
  }
}
