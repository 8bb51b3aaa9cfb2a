package dev.muster.server.dispatch;

import dev.muster.core.Condition;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.policy.PowerPolicy;
import dev.muster.core.policy.Warning;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.protocol.mcptt.RegroupInfo;
import dev.muster.protocol.sip.SipRefusal;
import dev.muster.protocol.sip.SipResponse;
import dev.muster.server.audience.Composite;
import dev.muster.server.audience.Composites;
import dev.muster.server.base.Addresses;
import dev.muster.server.emergency.Emergencies;
import dev.muster.server.presence.Binding;
import dev.muster.server.sip.Incoming;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Journal;
import dev.muster.server.store.Kept;
import dev.muster.server.store.User;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Creates and removes regroups (TS 24.379 16), and broadcast groups by the same rules. */
public record Regrouping(
    Composites composites, Emergencies emergencies, Addresses addresses, Journal journal) {
  private static final int MAX_PER_ORGANIZATION = 1024;

  void onMessage(Incoming incoming, Binding sender) {
    RegroupInfo info = RegroupInfo.in(incoming.request()).orElseThrow();
    PowerPolicy powers = sender.powers();
    if (info.create()) {
      McpttId template =
          Optional.ofNullable(info.preconfigured())
              .or(() -> info.groups().stream().findFirst())
              .orElse(null);
      Composite regroup =
          new Composite(
              info.id(),
              Composite.Purpose.REGROUP,
              template,
              info.groups(),
              info.users(),
              sender.user(),
              powers.organization());
      checkCreation(regroup, powers, Warning.NO_REGROUP, incoming.homes());
      incoming.respond(SipResponse.of(200));
      create(regroup, sender.account());
      return;
    }
    SipRefusal.check(
        Warning.NO_REGROUP_REMOVAL.without(ProfileCatalogue.ALLOW_REGROUP, sender.profile()));
    Composite regroup =
        composites
            .find(info.id())
            .filter(
                found ->
                    found.isRegroup()
                        && (powers.reaches(found.organization())
                            || ownsPart(powers, found, incoming.homes())))
            .orElseThrow(
                () ->
                    new SipRefusal(
                        Warning.NO_SUCH_REGROUP.because("there is no such regroup within reach")));
    if (emergencies.conditions().of(regroup.id()) != Condition.NORMAL
        || emergencies.hasAlertsTo(regroup.id())) {
      throw new SipRefusal(
          Warning.REGROUP_IN_EMERGENCY.because("cancel its emergency and its alerts first"));
    }
    incoming.respond(SipResponse.of(200));
    remove(regroup, sender.account());
  }

  /** An organisation can take its own groups and users back. */
  private static boolean ownsPart(PowerPolicy powers, Composite regroup, Homes homes) {
    return homes.getAll(Kept.texts(regroup.parts())).stream()
        .anyMatch(
            home ->
                powers.reaches(
                    home.group()
                        .map(group -> group.get(GroupCatalogue.ORGANIZATION))
                        .orElse(home.organization())));
  }

  /** Throws a {@link SipRefusal}, with {@code warning} where it is about the holder's rights. */
  void checkCreation(Composite wanted, PowerPolicy powers, Warning warning, Homes homes) {
    SipRefusal.check(warning.without(wanted.right(), powers.profile()));
    if (wanted.groups().isEmpty() == wanted.users().isEmpty()) {
      throw new SipRefusal(400, "give either groups or users");
    }
    List<McpttId> groups =
        Stream.concat(wanted.groups().stream(), Stream.ofNullable(wanted.preconfigured())).toList();
    homes.getAll(
        Kept.texts(
            Stream.of(List.of(wanted.id()), groups, wanted.users())
                .flatMap(List::stream)
                .toList()));
    groups.forEach(
        group ->
            SipRefusal.check(
                powers.combine(warning, group, homes.get(group).group().orElse(null))));
    wanted
        .users()
        .forEach(user -> SipRefusal.check(powers.reach(warning, homes.get(user).organization())));
    if (composites.find(wanted.id()).isPresent()
        || !homes.get(wanted.id()).isVacant()
        || addresses.isService(wanted.id())) {
      throw new SipRefusal(
          Warning.REGROUP_ID_IN_USE.because("the ID " + wanted.id() + " is taken"));
    }
    if (composites.all().stream()
            .filter(one -> one.organization().equals(wanted.organization()))
            .count()
        >= MAX_PER_ORGANIZATION) {
      throw new SipRefusal(
          warning.because(
              "an organisation has at most "
                  + MAX_PER_ORGANIZATION
                  + " regroups and broadcast groups"));
    }
    if (wanted.isRegroup()) {
      wanted.groups().forEach(this::checkFree);
    }
  }

  private void checkFree(McpttId group) {
    if (composites.regroupOf(group).isPresent()) {
      throw new SipRefusal(Warning.REGROUPED.because(group + " is in another regroup"));
    }
    Condition condition = emergencies.conditions().of(group);
    if (condition != Condition.NORMAL) {
      throw new SipRefusal(
          Warning.NO_REGROUP.because(
              "regrouping would end the call of "
                  + group
                  + ", which is in "
                  + Keys.words(condition)));
    }
  }

  void create(Composite composite, User holder) {
    record(composite, holder, "the creation of a ");
    composites.add(composite);
  }

  void remove(Composite composite, User holder) {
    record(composite, holder, "the removal of a ");
    composites.remove(composite);
  }

  private void record(Composite composite, User holder, String act) {
    String kind = composite.isRegroup() ? "regroup" : "broadcast group";
    composite.uses(holder, act + kind).forEach(journal::record);
  }
}
