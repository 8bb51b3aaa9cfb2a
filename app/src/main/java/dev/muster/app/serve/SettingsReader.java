package dev.muster.app.serve;

import dev.muster.app.log.LogFormat;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.console.gateway.BrowserGateway;
import dev.muster.core.DomainName;
import dev.muster.core.Words;
import dev.muster.server.Settings;
import dev.muster.server.base.Limits;
import dev.muster.server.media.PortRange;
import dev.muster.server.sip.SipCore;
import dev.muster.server.store.Database;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes each setting from its flag, or else its variable, or else the file, or else its default.
 */
final class SettingsReader {
  private static final Pattern CORE = Pattern.compile("(\\[[^\\]]+]|[^:\\[\\]]+)(?::(\\d+))?");

  private final Map<Setting, String> flags;
  private final Terminal terminal;
  private final ConfigFile config;
  private final Function<String, RuntimeException> wrongUsage;

  SettingsReader(
      Map<Setting, String> flags,
      Terminal terminal,
      ConfigFile config,
      Function<String, RuntimeException> wrongUsage) {
    this.flags = flags;
    this.terminal = terminal;
    this.config = config;
    this.wrongUsage = wrongUsage;
  }

  Settings read() {
    Settings.Network network =
        new Settings.Network(
            required(Setting.BIND, SettingsReader::address),
            port(Setting.HTTP_PORT),
            port(Setting.SIP_PORT),
            tls(),
            get(Setting.SIP_CORE, SettingsReader::cores).orElse(List.of()),
            required(Setting.ALLOW_INSECURE, SettingsReader::flag));
    Limits limits =
        new Limits(
            number(Setting.MAX_DOCUMENT_BYTES, 16 << 10, 64 << 20),
            number(Setting.MAX_GROUP_BYTES, 16 << 10, 64 << 20),
            number(Setting.MAX_SIP_MESSAGE_BYTES, 4 << 10, 16 << 20),
            number(Setting.MAX_PROFILES, 1, 256),
            number(Setting.MAX_CLIENTS, 1, 100_000),
            number(Setting.MAX_SUBSCRIPTIONS, 2, 100_000),
            number(Setting.MAX_LOGIN_ATTEMPTS, 1, 100_000),
            number(Setting.MAX_CALLS, 0, 1_000_000),
            number(Setting.HISTORY_DAYS, 0, 36_500));
    return new Settings(
        data(),
        required(Setting.DOMAIN, SettingsReader::domain),
        network,
        new Settings.Media(
            required(Setting.MEDIA_PORTS, SettingsReader::ports),
            get(Setting.MEDIA_ADDRESS, SettingsReader::address).orElse(null)),
        get(Setting.DB, text -> text).orElse(null),
        path(Setting.MASTER_KEY_FILE).orElse(null),
        get(Setting.PUBLIC_URL, SettingsReader::url).orElse(null),
        config.clients(),
        limits,
        new Settings.Node(
            port(Setting.CLUSTER_PORT),
            get(Setting.CLUSTER_ADDRESS, SettingsReader::address).orElse(null),
            Duration.ofSeconds(number(Setting.DRAIN_SECONDS, 0, 3600))),
        terminal.variable("MUSTER_ADMIN_PASSWORD").orElse(null));
  }

  private Path data() {
    return path(Setting.DATA).orElseThrow(() -> wrongUsage.apply("--data must name a folder"));
  }

  Storage storage() {
    return new Storage(
        get(Setting.DB, text -> text).orElse(Database.sqliteUrl(data().resolve("muster.db"))),
        path(Setting.MASTER_KEY_FILE).orElse(data().resolve("master.key")));
  }

  LogFormat logFormat() {
    return required(
        Setting.LOG_FORMAT,
        text -> {
          expect(text.matches("(?i)text|json"), "text or json");
          return LogFormat.valueOf(text.toUpperCase(Locale.ROOT));
        });
  }

  BrowserGateway.Options browsers() {
    return new BrowserGateway.Options(
        number(Setting.MAX_BROWSER_TABS, 0, 10_000),
        get(Setting.MAP_TILES, SettingsReader::tiles).orElse(""));
  }

  private static String tiles(String text) {
    expect(
        text.matches("https?://[a-zA-Z0-9.-]+(:\\d{1,5})?/(\\{[xyz]}|[!-z~]){1,500}")
            && Stream.of("{z}", "{x}", "{y}").allMatch(text::contains),
        "like https://host/{z}/{x}/{y}.png");
    return text;
  }

  private Settings.@Nullable Tls tls() {
    Optional<Path> certificate = path(Setting.TLS_CERT);
    Optional<Path> key = path(Setting.TLS_KEY);
    Optional<Path> ca = path(Setting.SIP_CORE_CA);
    if (certificate.isPresent() && key.isPresent()) {
      return new Settings.Tls(
          certificate.get(), key.get(), port(Setting.SIP_TLS_PORT), ca.orElse(null));
    }
    if (certificate.isPresent() || key.isPresent() || ca.isPresent()) {
      throw new Failure("TLS needs both tls-cert and tls-key");
    }
    return null;
  }

  private boolean isFromFile(Setting setting) {
    return !flags.containsKey(setting) && terminal.variable(setting.variable()).isEmpty();
  }

  private <T> Optional<T> get(Setting setting, Function<String, T> convert) {
    String text =
        Optional.ofNullable(flags.get(setting))
            .or(() -> terminal.variable(setting.variable()))
            .orElse(config.values().getOrDefault(setting, setting.fallback))
            .strip();
    try {
      return text.isEmpty() ? Optional.empty() : Optional.of(convert.apply(text));
    } catch (IllegalArgumentException e) {
      throw invalid(setting, " must be " + e.getMessage() + ", not " + Words.quote(text));
    }
  }

  private RuntimeException invalid(Setting setting, String fault) {
    if (flags.containsKey(setting)) {
      return wrongUsage.apply(setting.flag() + fault);
    }
    return new Failure(
        (isFromFile(setting) ? config.file() + ": " + setting.key() : setting.variable()) + fault);
  }

  private <T> T required(Setting setting, Function<String, T> convert) {
    return get(setting, convert).orElseThrow(() -> invalid(setting, " must not be empty"));
  }

  /** A path in the file is relative to the file. */
  private Optional<Path> path(Setting setting) {
    boolean beside = isFromFile(setting) && config.values().containsKey(setting);
    return get(
        setting,
        text -> {
          try {
            if (text.startsWith("~/")) {
              return terminal.home().resolve(text.substring(2));
            }
            return beside ? config.file().resolveSibling(text) : Path.of(text);
          } catch (InvalidPathException e) {
            throw new IllegalArgumentException("a path", e);
          }
        });
  }

  private int port(Setting setting) {
    return number(setting, 0, 65_535);
  }

  private int number(Setting setting, int min, int max) {
    return required(setting, text -> number(text, min, max));
  }

  private static int number(String text, int min, int max) {
    int value = text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : -1;
    expect(value >= min && value <= max, "a number from " + min + " to " + max);
    return value;
  }

  private static PortRange ports(String text) {
    String expected = "a range like 16384-32767, of at least 8 ports from 1024 to 65535";
    expect(text.matches("\\d{4,5} *- *\\d{4,5}"), expected);
    String[] ends = text.split(" *- *", 2);
    PortRange range = new PortRange(Integer.parseInt(ends[0]), Integer.parseInt(ends[1]));
    expect(
        range.first() >= 1024 && range.last() <= 65_535 && range.last() - range.first() >= 7,
        expected);
    return range;
  }

  private static boolean flag(String text) {
    expect(text.matches("(?i)true|false"), "true or false");
    return Boolean.parseBoolean(text);
  }

  private static String domain(String text) {
    expect(DomainName.isValid(text) && text.length() <= 128, "a domain name");
    return text.toLowerCase(Locale.ROOT);
  }

  private static URI url(String text) {
    expect(
        text.matches("https?://(\\[[0-9a-fA-F:]+]|[a-zA-Z0-9.-]+)(:\\d{1,5})?/?"),
        "like https://host:port");
    URI url = URI.create(text);
    expect(url.getHost() != null && url.getPort() <= 65_535, "like https://host:port");
    return url;
  }

  private static InetAddress address(String text) {
    try {
      return InetAddress.getAllByName(text)[0];
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("an IP address or a known host", e);
    }
  }

  private static List<SipCore> cores(String text) {
    List<SipCore> cores = new ArrayList<>();
    for (String one : text.split(",", -1)) {
      Matcher core = CORE.matcher(one.strip());
      expect(core.matches(), "addresses like 192.0.2.1, 192.0.2.1:5060 or [::1]");
      int port = core.group(2) == null ? 0 : number(core.group(2), 1, 65_535);
      cores.add(new SipCore(address(core.group(1)), port));
    }
    return cores;
  }

  private static void expect(boolean holds, String expected) {
    if (!holds) {
      throw new IllegalArgumentException(expected);
    }
  }
}
