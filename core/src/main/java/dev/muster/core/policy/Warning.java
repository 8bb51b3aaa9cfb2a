package dev.muster.core.policy;

import dev.muster.core.catalogue.Parameter;
import dev.muster.core.profile.UserProfile;
import java.util.Optional;

/** The warning texts of TS 24.379 4.4.2, each with the SIP status that carries it. */
public enum Warning {
  NOT_ALLOWED(403, 100, "function not allowed due to"),
  AUTHORISATION_FAILED(403, 101, "service authorisation failed"),
  TOO_MANY_AFFILIATIONS(486, 102, "too many simultaneous affiliations"),
  TOO_MANY_GROUP_CALLS(486, 103, "maximum simultaneous MCPTT group calls reached"),
  NO_PRIVATE_CALLS(403, 107, "user not authorised to make private calls"),
  NO_CHAT_CALLS(403, 108, "user not authorised to make chat group calls"),
  NO_PREARRANGED_CALLS(403, 109, "user not authorised to make prearranged group calls"),
  DECLINED(480, 110, "user declined the call invitation"),
  PROCEEDED(200, 111, "group call proceeded without all required group members"),
  ABANDONED(
      480, 112, "group call abandoned due to required group members not part of the group session"),
  NO_SUCH_GROUP(404, 113, "group document does not exist"),
  GROUP_DISABLED(403, 115, "group is disabled"),
  NOT_A_MEMBER(403, 116, "user is not part of the MCPTT group"),
  IS_PREARRANGED(404, 117, "the group identity indicated in the request is a prearranged group"),
  IS_CHAT(404, 118, "the group identity indicated in the request is a chat group"),
  MAY_NOT_INITIATE(403, 119, "user is not authorised to initiate the group call"),
  NOT_AFFILIATED(403, 120, "user is not affiliated to this group"),
  MAY_NOT_JOIN(403, 121, "user is not authorised to join the group call"),
  TOO_MANY_PARTICIPANTS(486, 122, "too many participants"),
  SESSION_EXISTS(200, 123, "MCPTT session already exists"),
  TOO_MANY_PRIVATE_CALLS(486, 124, "maximum number of private calls reached"),
  NO_AUTOMATIC_COMMENCEMENT(
      403, 125, "user not authorised to make private call with automatic commencement"),
  NO_MANUAL_COMMENCEMENT(
      403, 126, "user not authorised to make private call with manual commencement"),
  MAY_NOT_BE_CALLED(403, 127, "user not authorised to be called in private call"),
  NO_SUCH_CALL(404, 137, "the indicated group call does not exist"),
  CANNOT_DECRYPT(403, 140, "unable to decrypt XML content"),
  USER_UNKNOWN(404, 141, "user unknown to the participating function"),
  NO_CONTROLLING_FUNCTION(404, 142, "unable to determine the controlling function"),
  NO_FORCED_ANSWER(403, 143, "not authorised to force auto answer"),
  MAY_NOT_CALL_USER(403, 144, "user not authorised to call this particular user"),
  NO_CALLED_PARTY(403, 145, "unable to determine called party"),
  NO_CALLEE_SETTINGS(480, 146, "T-PF unable to determine the service settings for the called user"),

  REGROUPED(403, 148, "group is regrouped"),
  INFO_PENDING(200, 149, "SIP INFO request pending"),
  NO_CALL_BACK(403, 151, "user not authorised to make a private call call-back request"),
  NO_CALL_BACK_CANCEL(
      403, 152, "user not authorised to make a private call call-back cancel request"),
  MAY_NOT_CALL_ANY(
      403,
      153,
      "user not authorised to call any of the users requested in the first-to-answer call"),
  NO_AMBIENT_LISTENING(403, 154, "user not authorised to make ambient listening call"),
  NO_REMOTE_SELECTION(403, 155, "user not authorised to change user's selected group"),
  NO_FIRST_TO_ANSWER(403, 156, "user not authorised to originate a first-to-answer call"),
  NO_REGROUP(403, 160, "user not authorised to request creation of a regroup"),
  NO_REGROUP_REMOVAL(403, 161, "user not authorised to request removal of a regroup"),
  NO_SUCH_REGROUP(403, 163, "the group identity indicated in the request does not exist"),
  TOO_MANY_CLIENTS(486, 164, "maximum number of service authorizations reached"),
  REGROUP_ID_IN_USE(403, 165, "group ID for regroup already in use"),
  REGROUP_IN_EMERGENCY(403, 169, "user is not authorised to remove regroup in an emergency state");

  private final int status;
  private final int code;
  private final String text;

  Warning(int status, int code, String text) {
    this.status = status;
    this.code = code;
    this.text = text;
  }

  public int status() {
    return status;
  }

  public int code() {
    return code;
  }

  /** The code and the words, as the Warning header has them. */
  public String text() {
    return code + " " + text;
  }

  /** A refusal that no parameter decides. */
  public Denial because(String cause) {
    return new Denial(this, "", cause);
  }

  public Denial by(Parameter<?> parameter, String cause) {
    return new Denial(this, parameter.key(), cause);
  }

  /** This refusal, unless the profile has the right. */
  public Optional<Denial> without(Parameter<Boolean> right, UserProfile profile) {
    String label = right.label();
    return profile.get(right)
        ? Optional.empty()
        : Optional.of(
            by(
                right,
                "the user cannot " + Character.toLowerCase(label.charAt(0)) + label.substring(1)));
  }
}
