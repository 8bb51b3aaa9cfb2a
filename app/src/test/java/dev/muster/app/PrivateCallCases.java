package dev.muster.app;

import static dev.muster.app.Case.key;
import static dev.muster.app.Case.right;
import static dev.muster.app.Stage.ALICE;
import static dev.muster.app.Stage.BOB;
import static dev.muster.app.Stage.CAROL;
import static dev.muster.app.Stage.until;

import dev.muster.client.Call;
import dev.muster.client.CallBack;
import dev.muster.core.AnswerMode;
import dev.muster.core.Commencement;
import java.util.List;

/** The parameters of private calls. */
final class PrivateCallCases {
  private PrivateCallCases() {}

  private static Case.Scenario callBob(Commencement how) {
    return s -> {
      s.alice.callUser(BOB, how, true);
      return () -> atBob(s);
    };
  }

  private static Object atBob(Stage s) {
    return s.call(s.bob, ALICE).map(call -> call.status().state().name()).orElse("no call");
  }

  static List<Case> all() {
    return List.of(
        right("allow-private-call", "107", "ACTIVE").when(callBob(Commencement.AUTOMATIC)),
        right("allow-automatic-commencement", "125", "ACTIVE")
            .when(callBob(Commencement.AUTOMATIC)),
        right("allow-manual-commencement", "126", "RINGING").when(callBob(Commencement.MANUAL)),
        right("allow-force-auto-answer", "143", "ACTIVE")
            .when(
                s -> {
                  s.bob.setAnswerMode(AnswerMode.MANUAL);
                  s.later(() -> s.bob.setAnswerMode(AnswerMode.AUTOMATIC));
                  return callBob(Commencement.FORCED).play(s);
                }),
        right("allow-private-call-to-any-user", "144", "ACTIVE")
            .when(callBob(Commencement.AUTOMATIC)),
        key("private-call-list.uri")
            .as("'private-call-list':[%s]")
            .given("alice", "'allow-private-call-to-any-user':false")
            .with("'$CAROL'", "144")
            .with("'$BOB'", "ACTIVE")
            .when(callBob(Commencement.AUTOMATIC)),
        right("allow-private-call-participation", "127", "ACTIVE")
            .on("bob")
            .when(callBob(Commencement.AUTOMATIC)),
        key("allow-setup-failure-restriction")
            .on("bob")
            .given("bob", "'allow-private-call-participation':false")
            .with("false", "127")
            .with("true", "480")
            .when(callBob(Commencement.AUTOMATIC)),
        key("allow-failure-restriction")
            .on("bob")
            .with("false", "110")
            .with("true", "480")
            .when(
                s -> {
                  Call call = s.alice.callUser(BOB, Commencement.MANUAL, true);
                  s.call(s.bob, ALICE).orElseThrow().hangUp();
                  return () -> call.status().reason();
                }),
        key("allow-override-of-transmission")
            .with("false", "QUEUED")
            .with("true", "TALKING")
            .when(
                s -> {
                  Call call = s.alice.callUser(BOB, Commencement.AUTOMATIC, true);
                  s.talk(s.in(s.bob, ALICE), 500);
                  s.talk(call, 900);
                  return () -> call.status().floor();
                }),
        right("allow-request-first-to-answer-call", "156", "$CAROL")
            .when(
                s -> {
                  Call call = s.alice.callFirstToAnswer(List.of(BOB, CAROL));
                  until(
                      () ->
                          s.call(s.carol, ALICE)
                              .filter(one -> one.status().state() == Call.State.RINGING)
                              .isPresent());
                  s.call(s.carol, ALICE).orElseThrow().answer();
                  return () -> s.bob.calls().isEmpty() ? call.peer() : "Bob's radio rings";
                }),
        right("allow-request-private-call-call-back", "151", "HIGH")
            .when(
                s -> {
                  s.alice.requestCallBack(BOB, CallBack.Urgency.HIGH);
                  s.later(() -> returnCall(s));
                  return s.bob::callBacks;
                }),
        right("allow-cancel-private-call-call-back", "152", "[]")
            .given("alice", "'allow-request-private-call-call-back':true")
            .when(
                s -> {
                  s.alice.requestCallBack(BOB, CallBack.Urgency.LOW);
                  s.later(() -> returnCall(s));
                  s.alice.cancelCallBack(BOB);
                  return s.bob::callBacks;
                }),
        right("allow-request-remote-initiated-ambient-listening", "154", "heard, and Bob sees []")
            .when(
                s -> {
                  s.alice.dispatch().listenTo(BOB);
                  return () ->
                      s.atAlice.heard(700) < 100
                          ? "silence"
                          : "heard, and Bob sees " + s.bob.calls();
                }),
        right("allow-request-locally-initiated-ambient-listening", "154", "heard")
            .on("bob")
            .when(
                s -> {
                  s.bob.dispatch().letListen(ALICE);
                  return () -> s.atAlice.heard(700) < 100 ? "silence" : "heard";
                }));
  }

  private static void returnCall(Stage s) {
    s.bob.callUser(ALICE, Commencement.AUTOMATIC, true).hangUp();
    until(() -> s.bob.callBacks().isEmpty());
  }
}
