package dev.muster.server.fleet;

import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.server.admin.Accounts;
import dev.muster.server.store.User;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What to make of one user and their pre-selected profile.
 *
 * @param old null for a new user
 * @param template null keeps it, and empty is none
 * @param values the profile's new values, once it has that template
 * @param inherit the keys to return to the template
 * @param groups those that the profile is to list; null keeps them
 * @param joins the user becomes a member of these, even if the profile lists them already
 * @param leaves the user leaves these, whichever profiles list them
 */
public record UserEdit(
    String name,
    @Nullable User old,
    Accounts.Settings account,
    @Nullable String template,
    Map<Parameter<?>, Object> values,
    List<Parameter<?>> inherit,
    @Nullable List<McpttId> groups,
    List<McpttId> joins,
    List<McpttId> leaves) {}
