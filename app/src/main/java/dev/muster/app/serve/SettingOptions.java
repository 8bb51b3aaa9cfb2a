package dev.muster.app.serve;

import dev.muster.app.terminal.Terminal;
import java.nio.file.Path;
import java.util.Collection;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Settings as the options of a command. */
final class SettingOptions {
  private static final String CONFIG = "--config";

  private SettingOptions() {}

  /** The command, with {@code --config} and an option for each of the settings. */
  static CommandSpec of(Object command, Collection<Setting> settings) {
    CommandSpec spec = CommandSpec.forAnnotatedObject(command);
    spec.addOption(
        OptionSpec.builder(CONFIG)
            .type(Path.class)
            .paramLabel("FILE")
            .description("A YAML file of settings.")
            .build());
    for (Setting setting : settings) {
      boolean flag = setting.label.isEmpty();
      String fallback = flag || setting.fallback.isEmpty() ? "" : " Default: " + setting.fallback;
      spec.addOption(
          OptionSpec.builder(setting.flag())
              .type(flag ? boolean.class : String.class)
              .paramLabel(flag ? "true" : setting.label)
              .description(setting.description + fallback)
              .build());
    }
    return spec;
  }

  static SettingsReader read(CommandSpec spec, Terminal terminal) {
    CommandLine.ParseResult parsed = spec.commandLine().getParseResult();
    Map<Setting, String> flags = new EnumMap<>(Setting.class);
    for (Setting setting : Setting.values()) {
      OptionSpec given = parsed.matchedOption(setting.flag());
      if (given != null) {
        Object value = given.getValue();
        flags.put(setting, value.toString());
      }
    }
    ConfigFile file =
        Optional.ofNullable(parsed.matchedOption(CONFIG))
            .map(given -> given.<Path>getValue())
            .or(() -> terminal.variable("MUSTER_CONFIG").map(Path::of))
            .map(ConfigFile::read)
            .orElse(ConfigFile.NONE);
    return new SettingsReader(
        flags,
        terminal,
        file,
        fault -> new CommandLine.ParameterException(spec.commandLine(), fault));
  }
}
