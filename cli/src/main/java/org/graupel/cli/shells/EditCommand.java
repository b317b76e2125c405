package org.graupel.cli.shells;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.graupel.api.Flake;
import org.graupel.api.Value;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;

/** {@code graupel edit}. */
public final class EditCommand implements Command {
  /** The editors that take {@code +LINE}. */
  private static final Pattern TAKES_LINE = Pattern.compile("emacs|nano|vim|kak");

  @Override
  public Usage usage() {
    return new Usage(
        "[INSTALLABLE]",
        """
        Opens a package's source in $EDITOR, at its meta.position. For a flake in a working tree,
        that is the file which you can change and not its copy in the store.
        """,
        Installables.groups(),
        "graupel edit .#server");
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    String operand = FlakeCommandContext.operand(invocation);
    String editor = invocation.process().environment().getOrDefault("EDITOR", "cat");
    List<String> words = new ArrayList<>(List.of("/usr/bin/env", "--"));
    words.addAll(ByteStrings.words(editor.isBlank() ? "cat" : editor));
    ProgramLauncher launcher;
    try (Installables installables = new Installables(invocation, false, List.of(operand))) {
      Value value = installables.called(installables.value(operand));
      Matcher position =
          value
              .find("meta")
              .flatMap(meta -> meta.find("position"))
              .map(
                  place ->
                      Pattern.compile("(.*):([0-9]+)")
                          .matcher(
                              installables.context().expression("toString").call(place).asString()))
              .filter(Matcher::matches)
              .orElseThrow(
                  () ->
                      new CommandException(
                          "'" + operand + "' has no 'meta.position' of the form FILE:LINE"));
      if (TAKES_LINE.matcher(editor).find()) {
        words.add("+" + position.group(2));
      }
      words.add(ByteStrings.of(file(installables, operand, position.group(1))));
      ProcessBuilder process = new ProcessBuilder(words);
      process.environment().clear();
      process.environment().putAll(invocation.process().environment());
      launcher = ProgramLauncher.begin(invocation, () -> true, () -> process);
    }
    launcher.finish();
  }

  private static Path file(Installables installables, String operand, String name) {
    Flake flake = installables.flake(operand).orElse(null);
    Path folder = flake == null ? null : flake.folder().orElse(null);
    if (flake != null && folder != null) {
      Path copy = Path.of(flake.value().get("outPath").asString());
      String root = flake.value().select("sourceInfo.outPath").asString();
      if (name.startsWith(root + "/")) {
        return folder.resolve(copy.relativize(ByteStrings.resolve(copy, name))).normalize();
      }
    }
    return installables.context().readable(name);
  }
}
