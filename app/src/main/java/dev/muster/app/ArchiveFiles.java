package dev.muster.app;

import dev.muster.app.serve.SampleConfig;
import dev.muster.app.terminal.Terminal;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Supplier;
import picocli.AutoComplete;
import picocli.CommandLine;

/** The build runs this to write the archive's files that follow from the commands and settings. */
public final class ArchiveFiles {
  private ArchiveFiles() {}

  public static void main(String[] args) throws IOException, ReflectiveOperationException {
    Path share = Files.createDirectories(Path.of(args[0]));
    Files.writeString(share.resolve("muster.yaml"), SampleConfig.text());
    Files.writeString(share.resolve("completion.bash"), AutoComplete.bash("muster", command()));
  }

  private static CommandLine command() throws ReflectiveOperationException {
    Constructor<Muster> root = Muster.class.getDeclaredConstructor();
    Method commands = Muster.class.getDeclaredMethod("commands", Terminal.class);
    root.setAccessible(true);
    commands.setAccessible(true);
    CommandLine command = new CommandLine(root.newInstance());
    ((Map<?, ?>) commands.invoke(null, Terminal.system()))
        .forEach((name, make) -> command.addSubcommand((String) name, ((Supplier<?>) make).get()));
    return command;
  }
}
