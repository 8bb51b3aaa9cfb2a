package dev.muster.client.internal.storage;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.muster.client.MusterException;
import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.protocol.crypto.DeviceCard;
import dev.muster.protocol.crypto.SealingKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.LoggerFactory;

/**
 * A device's folder, in format 1. All but the secret is sealed under the secret.
 *
 * <pre>
 * secret.1, secret.2          32 random bytes, and a check
 * device.1, device.2          the enrolment, and any lock on the whole device
 * users/NAME.1, users/NAME.2  one user; the name is derived from the secret and the MCPTT ID
 * </pre>
 */
public final class Vault {
  private static final ObjectMapper JSON =
      new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
  private static final byte[] FORMAT = "muster cache 1\n".getBytes(US_ASCII);

  private final Path folder;
  private final byte[] secret;
  private final SealingKey key;
  private final TwinFile device;

  /** What the disk would not take. It counts for as long as this process runs. */
  private final Map<TwinFile, Account> unwritten = new ConcurrentHashMap<>();

  /** Makes the secret if there is none, or if neither copy is whole. */
  public Vault(Path folder) {
    this.folder = folder;
    TwinFile file = new TwinFile(folder.resolve("secret"));
    Optional<byte[]> stored = file.read(Vault::secretIn);
    if (stored.isEmpty() && file.exists()) {
      if (!Files.isReadable(Path.of(file.path() + ".1"))
          && !Files.isReadable(Path.of(file.path() + ".2"))) {
        throw new MusterException(
            MusterException.Reason.UNAVAILABLE, "cannot read " + file.path() + ".1");
      }
      LoggerFactory.getLogger(Vault.class)
          .warn("The secret in {} is damaged; users must sign in online again", folder);
    }
    secret = stored.orElseGet(() -> Secrets.randomBytes(32));
    String text = Secrets.base64Url(secret);
    try {
      file.mend((text + " " + Secrets.digest(text) + "\n").getBytes(US_ASCII));
    } catch (MusterException e) {
      LoggerFactory.getLogger(Vault.class)
          .warn("The device may not work offline: {}", e.getMessage());
    }
    key = new SealingKey(secret, "muster cache 1");
    device = new TwinFile(folder.resolve("device"));
  }

  private static Optional<byte[]> secretIn(byte[] content) {
    String[] parts = new String(content, US_ASCII).strip().split(" ", -1);
    return parts.length == 2 && Secrets.digest(parts[0]).equals(parts[1])
        ? Optional.of(Base64.getUrlDecoder().decode(parts[0]))
        : Optional.empty();
  }

  /** A client ID that stays with this folder. */
  public UUID identity() {
    return UUID.nameUUIDFromBytes(SealingKey.derive(secret, "muster client ID"));
  }

  public DeviceCard card(String clientId) {
    return DeviceCard.of(clientId, secret);
  }

  Optional<byte[]> openForDevice(String clientId, byte[] sealed) {
    return card(clientId).open(sealed, secret);
  }

  public List<Account> users() {
    return TwinFile.in(folder.resolve("users")).stream()
        .flatMap(file -> read(file).stream())
        .toList();
  }

  /** By MCPTT ID, or by a name that the user has signed in with. */
  public Optional<Account> find(String name) {
    Optional<McpttId> id = McpttId.parse(name);
    return users().stream()
        .filter(
            account ->
                id.map(one -> one.toString().equals(account.user()))
                    .orElse(account.names().contains(name.strip())))
        .max(Comparator.comparingLong(Account::contactAt));
  }

  public boolean hasDamage() {
    return TwinFile.in(folder.resolve("users")).size() > users().size();
  }

  public Optional<Account> device() {
    return read(device);
  }

  public void put(Account account) {
    byte[] name = Arrays.copyOf(SealingKey.derive(secret, "muster user " + account.user()), 16);
    write(new TwinFile(folder.resolve("users").resolve(HexFormat.of().formatHex(name))), account);
  }

  public void putDevice(Account account) {
    write(device, account);
  }

  private Optional<Account> read(TwinFile file) {
    return Optional.ofNullable(unwritten.get(file)).or(() -> stored(file));
  }

  private Optional<Account> stored(TwinFile file) {
    return file.read(
        content ->
            Optional.of(content)
                .filter(
                    bytes ->
                        bytes.length > FORMAT.length
                            && Arrays.equals(bytes, 0, FORMAT.length, FORMAT, 0, FORMAT.length))
                .flatMap(bytes -> key.open(Arrays.copyOfRange(bytes, FORMAT.length, bytes.length)))
                .flatMap(json -> fromJson(json, Account.class)));
  }

  private void write(TwinFile file, Account account) {
    unwritten.put(file, account);
    byte[] sealed = key.seal(toJson(account));
    file.write(ByteBuffer.allocate(FORMAT.length + sealed.length).put(FORMAT).put(sealed).array());
    unwritten.remove(file);
  }

  public static byte[] toJson(Object value) {
    try {
      return JSON.writeValueAsBytes(value);
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(e);
    }
  }

  public static <T> Optional<T> fromJson(byte[] json, Class<T> type) {
    try {
      return Optional.ofNullable(JSON.readValue(json, type));
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }
}
