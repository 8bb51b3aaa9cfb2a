package dev.muster.server.identity;

import static java.util.Objects.requireNonNullElse;

import dev.muster.protocol.crypto.PasswordRecipe;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Password hashes in the PHC string format, which keeps the cost beside each hash. */
public final class Passwords {
  private Passwords() {}

  /** A stored hash, taken apart. */
  public record Hash(PasswordRecipe recipe, byte[] bytes) {}

  public static String hash(String password) {
    PasswordRecipe recipe = PasswordRecipe.fresh();
    return recipe
        + "$"
        + Base64.getEncoder().withoutPadding().encodeToString(recipe.derive(password));
  }

  public static Optional<Hash> parse(@Nullable String stored) {
    String text = requireNonNullElse(stored, "$");
    int last = Math.max(0, text.lastIndexOf('$'));
    return PasswordRecipe.parse(text.substring(0, last))
        .map(recipe -> new Hash(recipe, Base64.getDecoder().decode(text.substring(last + 1))));
  }

  /** Takes as long without a hash, so that timing does not tell which accounts exist. */
  public static boolean matches(String password, @Nullable String stored) {
    Hash hash = parse(stored).orElseGet(() -> new Hash(PasswordRecipe.fresh(), new byte[0]));
    return MessageDigest.isEqual(hash.bytes(), hash.recipe().derive(password));
  }
}
