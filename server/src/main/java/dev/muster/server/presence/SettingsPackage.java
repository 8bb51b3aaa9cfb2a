package dev.muster.server.presence;

import dev.muster.core.Index;
import dev.muster.core.McpttId;
import dev.muster.core.policy.Warning;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.mcptt.McpttInfo;
import dev.muster.protocol.mcptt.PocSettings;
import dev.muster.protocol.sip.Body;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipRequest;
import dev.muster.server.identity.Caller;
import dev.muster.server.sip.EventPackage;
import dev.muster.server.sip.Watch;
import dev.muster.server.store.Homes;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The poc-settings event package (TS 24.379 7.3.6). It is how a client learns its active profile,
 * and that it was moved to another or logged off.
 */
public final class SettingsPackage implements EventPackage {
  private final Bindings bindings;
  private final Index<McpttId, Watch> watches = new Index<>();

  public SettingsPackage(Bindings bindings) {
    this.bindings = bindings;
    bindings.onChange(user -> watches.get(user).forEach(Watch::changed));
  }

  @Override
  public String event() {
    return PocSettings.EVENT;
  }

  @Override
  public String mediaType() {
    return PocSettings.MEDIA_TYPE;
  }

  @Override
  public Optional<Watch> watch(Caller caller, SipRequest request, Homes homes) {
    McpttId user = ownUser(caller, request);
    Watch watch = new SettingsWatch(user);
    watches.add(user, watch);
    return Optional.of(watch);
  }

  /** Refuses a subscription that is about anybody else. */
  private static McpttId ownUser(Caller caller, SipRequest request) {
    McpttId user = caller.require(Mcptt.SERVICE_SCOPE).user().id();
    if (!McpttInfo.in(request).id(McpttInfo.Field.REQUEST_URI).orElse(user).equals(user)) {
      throw new SipRefusal(Warning.NOT_ALLOWED.because("a user watches only their own clients"));
    }
    return user;
  }

  private final class SettingsWatch extends Watch {
    private final McpttId user;
    private @Nullable PocSettings told;

    SettingsWatch(McpttId user) {
      this.user = user;
    }

    @Override
    protected Optional<Body> report(boolean full) {
      PocSettings now =
          new PocSettings(
              bindings.of(user).stream()
                  .map(
                      one ->
                          new PocSettings.Client(
                              one.clientId(), one.answerMode, one.profile.index()))
                  .toList());
      boolean news = full || !now.equals(told);
      told = now;
      return news ? Optional.of(now.toBody()) : Optional.empty();
    }

    @Override
    protected void release() {
      watches.remove(user, this);
    }
  }
}
