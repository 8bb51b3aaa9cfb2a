package dev.muster.app.serve;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;

/** A configuration file with every setting in it, as a comment. */
public final class SampleConfig {
  private static final String HEAD =
      """
      # Settings for `muster serve --config FILE`; docs/operating.md says more.
      #
      # Each is shown with its default, or in capitals with the form of its value. To change one,
      # take away the # before it. A flag or a MUSTER_ variable counts before this file. A path that
      # is set here is relative to this file.

      """;

  private static final String CLIENTS =
      """

      # OAuth clients other than muster-cli. Only a confidential one has a secret.
      #clients:
      #  - id: lab-radio
      #    redirect-uris: [http://127.0.0.1/callback, org.example.radio://signed-in]
      #    secret: SECRET
      """;

  private SampleConfig() {}

  public static String text() {
    return Arrays.stream(Setting.values())
        .map(SampleConfig::entry)
        .collect(joining("\n", HEAD, CLIENTS));
  }

  private static String entry(Setting setting) {
    String value = setting.fallback.isEmpty() ? setting.label : setting.fallback;
    return "# " + setting.description + "\n#" + setting.key() + ": " + value + "\n";
  }
}
