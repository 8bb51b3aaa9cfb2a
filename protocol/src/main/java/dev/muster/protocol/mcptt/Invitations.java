package dev.muster.protocol.mcptt;

import dev.muster.core.Commencement;
import dev.muster.core.Percent;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.HeaderValue;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import java.util.List;
import java.util.Optional;

/** The headers that make an INVITE an MCPTT one (TS 24.379 10.1, 11.1.1). */
public final class Invitations {
  public static final String PREARRANGED = "prearranged";
  public static final String CHAT = "chat";
  public static final String PRIVATE = "private";
  public static final String FIRST_TO_ANSWER = "first-to-answer";
  public static final String AMBIENT_LISTENING = "ambient-listening";

  /** Ambient listening in which the caller listens, and in which the callee does. */
  public static final String REMOTE_INIT = "remote-init";

  public static final String LOCAL_INIT = "local-init";

  private static final String MCPTT_TAG = "+g.3gpp.mcptt";
  private static final String ICSI_TAG = "+g.3gpp.icsi-ref";
  private static final String ICSI_PARAMETER =
      ICSI_TAG + "=\"" + Percent.encode(Mcptt.ICSI, "") + "\"";

  /** For a Contact header. */
  public static final String FEATURE_TAGS = ";" + MCPTT_TAG + ";" + ICSI_PARAMETER;

  private Invitations() {}

  public static SipRequest withFeatureTags(SipRequest invite) {
    return invite
        .with("Accept-Contact", "*;" + MCPTT_TAG + ";require;explicit")
        .with("Accept-Contact", "*;" + ICSI_PARAMETER + ";require;explicit");
  }

  public static McpttInfo ambientListening(String type) {
    return McpttInfo.EMPTY
        .with(McpttInfo.Field.SESSION_TYPE, AMBIENT_LISTENING)
        .with(McpttInfo.Field.AMBIENT_LISTENING_TYPE, type);
  }

  /** The headers of a MESSAGE (TS 24.379 12.1.1.1). */
  public static SipRequest message(String from, String to, List<Body> bodies) {
    return SipRequest.initial("MESSAGE", from, to)
        .with("Accept-Contact", "*;" + ICSI_PARAMETER + ";require;explicit")
        .with(bodies.toArray(Body[]::new));
  }

  public static void checkFeatureTags(SipRequest invite) {
    List<HeaderValue> preferences =
        invite.headers().list("Accept-Contact").stream().map(HeaderValue::parse).toList();
    if (preferences.stream().noneMatch(one -> one.parameter(MCPTT_TAG).isPresent())
        || preferences.stream()
            .noneMatch(
                one ->
                    one.parameter(ICSI_TAG)
                        .orElse("")
                        .replaceAll("%3[aA]", ":")
                        .contains(Mcptt.ICSI))) {
      throw new SipRefusal(
          403, "Accept-Contact must have " + MCPTT_TAG + " and the MCPTT " + ICSI_TAG);
    }
  }

  /** RFC 5373. A first-to-answer call rings whatever the client is set to. */
  public static SipRequest with(SipRequest invite, Commencement how, McpttInfo info) {
    return invite.with(
        how == Commencement.FORCED
                || info.get(McpttInfo.Field.SESSION_TYPE).equals(Optional.of(FIRST_TO_ANSWER))
            ? "Priv-Answer-Mode"
            : "Answer-Mode",
        how == Commencement.MANUAL ? "Manual" : "Auto");
  }

  public static Optional<Commencement> commencement(SipRequest invite) {
    Optional<Boolean> privileged = isAuto(invite, "Priv-Answer-Mode");
    return privileged
        .map(auto -> auto ? Commencement.FORCED : Commencement.MANUAL)
        .or(
            () ->
                isAuto(invite, "Answer-Mode")
                    .map(auto -> auto ? Commencement.AUTOMATIC : Commencement.MANUAL));
  }

  private static Optional<Boolean> isAuto(SipRequest invite, String header) {
    return invite.headers().first(header).map(value -> HeaderValue.parse(value).is("Auto"));
  }
}
