package dev.muster.app.serve;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.UserFiles;
import dev.muster.core.Secrets;
import dev.muster.server.base.StartupException;
import dev.muster.server.identity.MasterKey;
import dev.muster.server.store.Backup;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;

/** Where a system keeps its data, and its master key. */
record Storage(String url, Path masterKey) {
  static final List<Setting> SETTINGS = List.of(Setting.DATA, Setting.DB, Setting.MASTER_KEY_FILE);

  /** The start of what {@code sha256sum} prints for the key's file, if that key opens it. */
  String nameOfKeyThatOpens(byte[] sealed) {
    try {
      MasterKey.open(masterKey, /* inUse= */ true).unseal(sealed);
    } catch (StartupException missingOrAnother) {
      return "";
    }
    String digest =
        Secrets.digest(new String(UserFiles.read(masterKey, 1 << 20), StandardCharsets.UTF_8));
    return HexFormat.of().formatHex(Base64.getUrlDecoder().decode(digest), 0, 8);
  }

  static String keyOf(Backup backup) {
    return "the master key of the system that was backed up"
        + (backup.keyName().isEmpty()
            ? ""
            : ", a file whose SHA-256 begins with " + backup.keyName());
  }

  /** A system could not start without it. */
  void requireKeyOf(Backup backup) {
    if (backup.sealed().length > 0 && nameOfKeyThatOpens(backup.sealed()).isEmpty()) {
      throw new Failure(
          "nothing is restored: the backup needs %s, and %s %s; copy the key there, or name it with --master-key-file"
              .formatted(
                  keyOf(backup),
                  masterKey,
                  !Files.exists(masterKey)
                      ? "is missing"
                      : Files.isReadable(masterKey) ? "is not that key" : "cannot be read"));
    }
  }

  /** Leaves out the URL, which may hold a password. */
  @Override
  public String toString() {
    return "the storage of " + masterKey;
  }
}
