package dev.muster.server.fleet;

import dev.muster.core.McpttId;
import dev.muster.core.catalogue.Parameter;
import dev.muster.server.admin.Accounts;
import dev.muster.server.store.User;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What to make of one user and their pre-selected profile.
 *
 * @param old null for a new user
 * @param template null keeps it, and empty is none
 * @param values the profile's new values, once it has that template
 * @param inherit the keys to return to the template
 * @param groups turns the groups that the profile lists into those that it should
 */
public record UserEdit(
    String name,
    @Nullable User old,
    Accounts.Settings account,
    @Nullable String template,
    Map<Parameter<?>, Object> values,
    List<Parameter<?>> inherit,
    UnaryOperator<List<McpttId>> groups) {}
