package dev.muster.core.catalogue;

import org.jspecify.annotations.Nullable;

/**
 * One changed value, in JSON form.
 *
 * @param key the catalogue key; for a field, as in {@code groups[sip:a@b].kms-uri}
 * @param scope the profile or entry that held the value before
 */
public record Difference(
    String key,
    Parameter<?> parameter,
    Values scope,
    @Nullable Object before,
    @Nullable Object after) {}
