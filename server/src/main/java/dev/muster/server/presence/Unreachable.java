package dev.muster.server.presence;

import dev.muster.core.policy.PrivateCallPolicy;
import dev.muster.core.profile.UserProfile;
import dev.muster.protocol.sip.Headers;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.server.store.HomeDirectory;
import java.util.List;
import java.util.stream.Stream;

/** Why a request did not reach a user, as far as that user's profile lets the sender know. */
public final class Unreachable {
  private Unreachable() {}

  public static SipRefusal notSignedIn(List<HomeDirectory> callees) {
    return because(
        new SipRefusal(404, "the called user has no client signed in"),
        callees.stream()
            .flatMap(home -> home.profiles().stream())
            .filter(UserProfile::isPreSelected));
  }

  public static SipRefusal because(SipRefusal refusal, Stream<UserProfile> profiles) {
    return profiles.anyMatch(PrivateCallPolicy::hidesSetupFailure) ? noReason() : refusal;
  }

  public static SipRefusal noReason() {
    return new SipRefusal(480, List.of(), Headers.NONE);
  }
}
