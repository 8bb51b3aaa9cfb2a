package dev.muster.core.policy;

import dev.muster.core.Condition;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.profile.ProfileCatalogue;
import dev.muster.core.profile.UserProfile;
import java.util.Comparator;

/**
 * What a call counts for when there is no room for all (TS 22.179 6.8.6). It compares by condition,
 * then by the group's priority, then by the originator's.
 */
public record CallRank(
    Condition condition, int groupPriority, int userPriority, boolean preEmpts, boolean yields)
    implements Comparable<CallRank> {
  private static final Comparator<CallRank> ORDER =
      Comparator.comparing(CallRank::condition)
          .thenComparingInt(CallRank::groupPriority)
          .thenComparingInt(CallRank::userPriority);

  public static CallRank of(Condition condition, Group group, UserProfile originator) {
    return new CallRank(
        condition,
        group.get(GroupCatalogue.PRIORITY),
        originator.get(ProfileCatalogue.PRIORITY),
        group.get(GroupCatalogue.PRE_EMPTION_CAPABILITY),
        group.get(GroupCatalogue.PRE_EMPTED_CAPABILITY));
  }

  /** A private call has neither flag. */
  public static CallRank ofPrivate(Condition condition, UserProfile caller) {
    return new CallRank(condition, 0, caller.get(ProfileCatalogue.PRIORITY), false, false);
  }

  /** A graver condition needs neither flag. */
  public boolean displaces(CallRank other) {
    return condition.outranks(other.condition)
        || (preEmpts && other.yields && compareTo(other) > 0);
  }

  @Override
  public int compareTo(CallRank other) {
    return ORDER.compare(this, other);
  }
}
