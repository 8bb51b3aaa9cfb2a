package dev.muster.server.presence;

import static java.util.Objects.requireNonNull;

import dev.muster.core.Index;
import dev.muster.core.McService;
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
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The poc-settings event package (TS 24.379 7.3.6). It is how a client learns its active profile,
 * and that it was moved to another or logged off.
 */
public final class SettingsPackage implements EventPackage {
  private final Map<McService, Bindings> services;
  private final Index<McpttId, Watch> watches = new Index<>();

  public SettingsPackage(Map<McService, Bindings> services) {
    this.services = services;
    services
        .values()
        .forEach(bindings -> bindings.onChange(user -> watches.get(user).forEach(Watch::changed)));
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
    // A refresh need not name the service again.
    if (!request.to().tag().isEmpty() && request.bodies().isEmpty()) {
      return Optional.empty();
    }
    McService service = Mcptt.serviceOf(request);
    McpttId user = ownUser(caller, request, service);
    Watch watch = new SettingsWatch(requireNonNull(services.get(service)), user);
    watches.add(user, watch);
    return Optional.of(watch);
  }

  /** Refuses a subscription that is about anybody else. */
  private static McpttId ownUser(Caller caller, SipRequest request, McService service) {
    McpttId user = caller.require(service.serviceScope()).user().id(service);
    if (!McpttInfo.in(request, service).id(McpttInfo.Field.REQUEST_URI).orElse(user).equals(user)) {
      throw new SipRefusal(Warning.NOT_ALLOWED.because("a user watches only their own clients"));
    }
    return user;
  }

  private final class SettingsWatch extends Watch {
    private final Bindings bindings;
    private final McpttId user;
    private @Nullable PocSettings told;

    SettingsWatch(Bindings bindings, McpttId user) {
      this.bindings = bindings;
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
