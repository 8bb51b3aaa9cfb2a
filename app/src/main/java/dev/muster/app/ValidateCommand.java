package dev.muster.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.app.terminal.UserFiles;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.document.Validator;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlElement;
import dev.muster.core.xml.XmlEncoding;
import dev.muster.core.xml.XmlParser;
import dev.muster.server.base.Limits;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Checks documents offline. */
@Command(description = "Check user profiles, groups, and UE and service configurations, offline.")
final class ValidateCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(paramLabel = "FILE", arity = "1..*")
  private List<Path> files;

  ValidateCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    int status = CommandLine.ExitCode.OK;
    for (Path file : files) {
      try {
        check(file);
      } catch (InvalidDocumentException e) {
        e.findings().forEach(fault -> terminal.print(file + ": " + fault));
        status = CommandLine.ExitCode.SOFTWARE;
      } catch (Failure unreadable) {
        terminal.print(String.valueOf(unreadable.getMessage()));
        status = CommandLine.ExitCode.SOFTWARE;
      }
    }
    return status;
  }

  private void check(Path file) {
    // UTF-16 takes twice the room of the UTF-8 that would be stored.
    String text = XmlEncoding.detect(UserFiles.read(file, 2 * Validator.MAX_GROUP_BYTES + 2));
    XmlElement root = XmlParser.parse(text).root();
    DocumentKind kind = Validator.kindOf(root);
    int limit = Limits.DEFAULT.bytesOf(kind);
    if (text.getBytes(UTF_8).length > limit) {
      throw new Failure(file + ": it exceeds the limit of " + limit + " bytes");
    }
    Validator.validate(kind, root)
        .forEach(warning -> terminal.print(file + ": warning: " + warning));
    terminal.print(file + ": valid " + kind.title());
  }
}
