package dev.muster.core.migration;

import dev.muster.core.catalogue.Parameter;
import dev.muster.core.profile.ProfileCatalogue;
import java.util.Set;

/** The parameters that give a user power over others. */
final class Powers {
  static final Set<Parameter<?>> ALL =
      Set.of(
          ProfileCatalogue.ALLOW_FORCE_AUTO_ANSWER,
          ProfileCatalogue.ALLOW_CANCEL_GROUP_EMERGENCY,
          ProfileCatalogue.ALLOW_CANCEL_IMMINENT_PERIL,
          ProfileCatalogue.ALLOW_CREATE_GROUP_BROADCAST_GROUP,
          ProfileCatalogue.ALLOW_CREATE_USER_BROADCAST_GROUP,
          ProfileCatalogue.ALLOW_REQUEST_AFFILIATED_GROUPS,
          ProfileCatalogue.ALLOW_REQUEST_TO_AFFILIATE_OTHER_USERS,
          ProfileCatalogue.ALLOW_RECOMMEND_TO_AFFILIATE_OTHER_USERS,
          ProfileCatalogue.ALLOW_REGROUP,
          ProfileCatalogue.ALLOW_REQUEST_PRESENCE,
          ProfileCatalogue.PRESENCE_LIST,
          ProfileCatalogue.ALLOW_QUERY_AVAILABILITY_FOR_PRIVATE_CALLS,
          ProfileCatalogue.ALLOW_OVERRIDE_OF_TRANSMISSION,
          ProfileCatalogue.ALLOW_CANCEL_ANY_EMERGENCY_ALERT,
          ProfileCatalogue.ALLOW_ENABLE_DISABLE_USER,
          ProfileCatalogue.ALLOW_ENABLE_DISABLE_UE,
          ProfileCatalogue.ALLOW_REVOKE_TRANSMIT,
          ProfileCatalogue.REMOTE_GROUP_SELECTION_LIST,
          ProfileCatalogue.ALLOW_REQUEST_REMOTE_INITIATED_AMBIENT_LISTENING,
          ProfileCatalogue.ALLOW_REQUEST_LOCALLY_INITIATED_AMBIENT_LISTENING,
          ProfileCatalogue.ALLOW_SYSTEM_CALL);

  private Powers() {}
}
