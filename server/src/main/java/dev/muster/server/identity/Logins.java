package dev.muster.server.identity;

import dev.muster.core.McpttId;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.server.base.Limits;
import dev.muster.server.base.Refusal;
import dev.muster.server.store.Role;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks passwords, wherever they are typed, under one limit on wrong ones. */
public final class Logins {
  private static final Logger LOG = LoggerFactory.getLogger(Logins.class);

  private final Store store;
  private final LoginThrottle throttle;
  private final MeterRegistry meters;

  public Logins(Store store, Limits limits, Clock clock, MeterRegistry meters) {
    this.store = store;
    this.throttle = new LoginThrottle(clock, limits.loginAttempts());
    this.meters = meters;
  }

  /** The user of that name or ID. Refuses with 401, with 403 if disabled, or with 429. */
  public User check(String name, String password, String address) {
    try {
      User user = login(name, password, address);
      meters.counter("muster.logins", "result", "accepted").increment();
      return user;
    } catch (Refusal refusal) {
      meters.counter("muster.logins", "result", "refused").increment();
      throw refusal;
    }
  }

  private User login(String name, String password, String address) {
    User user =
        McpttId.parse(name)
            .map(id -> store.homes().get(id).user())
            .or(() -> store.read(tables -> tables.users().named(name)))
            .orElse(null);
    String account = user == null ? name : user.name();
    throttle.begin(account, address);
    if (!Passwords.matches(password, user == null ? null : user.passwordHash()) || user == null) {
      // An unknown name may be a password in the wrong field.
      LOG.info("Wrong password for {} from {}", user == null ? "an unknown user" : user, address);
      throw new Refusal(401, Mcptt.WRONG_PASSWORD);
    }
    throttle.succeeded(account, address);
    if (user.role() == Role.USER) {
      Authenticator.checkEnabled(Authenticator.USER_IS, user.status());
    }
    return user;
  }
}
