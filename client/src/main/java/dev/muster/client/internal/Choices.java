package dev.muster.client.internal;

import dev.muster.client.MusterException;
import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.core.policy.ProfileSelection;
import dev.muster.core.profile.UserProfile;
import java.util.Optional;

/**
 * What the user chooses: profile, groups and own data. Each works with no server too, as far as it
 * can.
 */
public record Choices(Engine engine) {
  public void selectProfile(int index) {
    engine.perform(
        () -> {
          SignIn current = engine.gate.user();
          Optional<UserProfile> wanted = ProfileSelection.find(current.profiles(), index);
          if (engine.uplink.connection().isEmpty() && worksOffline(current)) {
            if (!wanted.orElseThrow(() -> Profiles.missing(index)).isEnabled()) {
              throw refusal("user profile " + index + " is disabled");
            }
            current.activeIndex = index;
            return;
          }
          Connection on = engine.online();
          // The server reads 0 as "no choice" where there is no such profile.
          if (index <= 0 && wanted.isEmpty()) {
            throw Profiles.missing(index);
          }
          on.authorise(index, engine.answerMode(), current.activeIndex != null)
              .ifPresent(
                  why -> {
                    throw refusal(why);
                  });
          current.activate(index);
          on.affiliation().fetch();
        });
  }

  private boolean worksOffline(SignIn current) {
    return !current.disabled && (engine.gate.stores() || engine.settings.bearer() != null);
  }

  public <T> void update(int index, Parameter<T> parameter, T value) {
    Optional<UserProfile> seen = ProfileSelection.find(engine.view().profiles(), index);
    engine.perform(
        () -> {
          SignIn current = engine.gate.user();
          if (current.stay != null) {
            throw refusal("a profile is edited at home, not during a visit");
          }
          if (engine.uplink.connection().isEmpty() && engine.gate.stores() && !current.disabled) {
            current.profiles.updateOffline(index, parameter, value);
            engine.gate.save();
          } else {
            current.profiles.update(
                seen.orElseThrow(() -> Profiles.missing(index)), parameter, value);
          }
        });
  }

  public void affiliate(McpttId group, boolean select) {
    engine.perform(
        () -> {
          SignIn current = engine.gate.user();
          if (!engine.direct.takes(group)) {
            engine.online().affiliation().add(group, select);
            return;
          }
          engine.direct.check(group);
          if (select) {
            engine.uplink.connection().ifPresent(Choices::deselectAt);
          }
          current.affiliated.addLocally(group, select);
        });
  }

  public void deaffiliate(McpttId group) {
    engine.perform(
        () -> {
          SignIn current = engine.gate.user();
          if (!engine.direct.takes(group)) {
            engine.online().affiliation().remove(group);
          }
          current.affiliated.removeLocally(group);
        });
  }

  public void deselect() {
    engine.perform(
        () -> {
          SignIn current = engine.gate.user();
          if (engine.uplink.connection().isPresent() || !worksOffline(current)) {
            deselectAt(engine.online());
          }
          current.affiliated.deselect();
        });
  }

  private static void deselectAt(Connection on) {
    on.affiliation().publish(on.affiliation().status().groups(), null);
  }

  private static MusterException refusal(String why) {
    return new MusterException(MusterException.Reason.REFUSED, why);
  }
}
