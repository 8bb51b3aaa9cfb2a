package dev.muster.core.policy;

import static dev.muster.core.profile.ProfileCatalogue.ALLOW_AUTOMATIC_COMMENCEMENT;
import static dev.muster.core.profile.ProfileCatalogue.ALLOW_FAILURE_RESTRICTION;
import static dev.muster.core.profile.ProfileCatalogue.ALLOW_FORCE_AUTO_ANSWER;
import static dev.muster.core.profile.ProfileCatalogue.ALLOW_MANUAL_COMMENCEMENT;
import static dev.muster.core.profile.ProfileCatalogue.ALLOW_PRIVATE_CALL;
import static dev.muster.core.profile.ProfileCatalogue.ALLOW_PRIVATE_CALL_PARTICIPATION;
import static dev.muster.core.profile.ProfileCatalogue.ALLOW_PRIVATE_CALL_TO_ANY_USER;
import static dev.muster.core.profile.ProfileCatalogue.ALLOW_SETUP_FAILURE_RESTRICTION;
import static dev.muster.core.profile.ProfileCatalogue.PRIVATE_CALL_LIST;

import dev.muster.core.Commencement;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.profile.EntryFields;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import java.util.List;
import java.util.Optional;

/** Who may call whom (TS 24.379 11.1.1.3). A decision is empty if the call is allowed. */
public final class PrivateCallPolicy {
  private PrivateCallPolicy() {}

  public static Optional<Denial> call(UserProfile caller, McpttId callee, Commencement how) {
    return need(caller, ALLOW_PRIVATE_CALL, Warning.NO_PRIVATE_CALLS, "make private calls")
        .or(
            () ->
                switch (how) {
                  case AUTOMATIC ->
                      need(
                          caller,
                          ALLOW_AUTOMATIC_COMMENCEMENT,
                          Warning.NO_AUTOMATIC_COMMENCEMENT,
                          "ask for an automatic answer");
                  case MANUAL ->
                      need(
                          caller,
                          ALLOW_MANUAL_COMMENCEMENT,
                          Warning.NO_MANUAL_COMMENCEMENT,
                          "ask for a manual answer");
                  case FORCED ->
                      need(
                          caller,
                          ALLOW_FORCE_AUTO_ANSWER,
                          Warning.NO_FORCED_ANSWER,
                          "force an answer");
                })
        .or(
            () ->
                mayCall(caller, callee)
                    ? Optional.empty()
                    : need(
                        caller,
                        ALLOW_PRIVATE_CALL_TO_ANY_USER,
                        Warning.MAY_NOT_CALL_USER,
                        "call users outside " + PRIVATE_CALL_LIST));
  }

  /** TS 24.379 11.1.1.3.1.1: it rings, and so needs no right of commencement. */
  public static Optional<Denial> firstToAnswer(UserProfile caller, List<McpttId> callees) {
    return Warning.NO_FIRST_TO_ANSWER
        .without(ProfileCatalogue.ALLOW_REQUEST_FIRST_TO_ANSWER_CALL, caller)
        .or(() -> need(caller, ALLOW_PRIVATE_CALL, Warning.NO_PRIVATE_CALLS, "make private calls"))
        .or(
            () ->
                callees.stream().anyMatch(callee -> mayCall(caller, callee))
                    ? Optional.empty()
                    : Optional.of(
                        Warning.MAY_NOT_CALL_ANY.by(PRIVATE_CALL_LIST, "none of them is listed")));
  }

  public static boolean mayCall(UserProfile caller, McpttId callee) {
    return caller.get(ALLOW_PRIVATE_CALL_TO_ANY_USER)
        || caller.get(PRIVATE_CALL_LIST).stream()
            .anyMatch(entry -> entry.get(EntryFields.URI).equals(callee.toString()));
  }

  /** For a caller who does not say how: whichever the profile allows. */
  public static Commencement usual(UserProfile caller) {
    return caller.get(ALLOW_AUTOMATIC_COMMENCEMENT) ? Commencement.AUTOMATIC : Commencement.MANUAL;
  }

  public static Optional<Denial> beCalled(UserProfile callee) {
    return callee.get(ALLOW_PRIVATE_CALL_PARTICIPATION)
        ? Optional.empty()
        : Optional.of(
            Warning.MAY_NOT_BE_CALLED.by(
                ALLOW_PRIVATE_CALL_PARTICIPATION, "the called user cannot take private calls"));
  }

  /** Whether the caller may not learn why the callee's client refused. */
  public static boolean hidesAnswer(UserProfile callee) {
    return callee.get(ALLOW_FAILURE_RESTRICTION);
  }

  /** Whether the caller may not learn why the call never reached the callee. */
  public static boolean hidesSetupFailure(UserProfile callee) {
    return hidesAnswer(callee) || callee.get(ALLOW_SETUP_FAILURE_RESTRICTION);
  }

  private static Optional<Denial> need(
      UserProfile caller, Parameter<Boolean> right, Warning warning, String action) {
    return caller.get(right)
        ? Optional.empty()
        : Optional.of(warning.by(right, "the caller cannot " + action));
  }
}
