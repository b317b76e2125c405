package org.graupel.cli;

import com.google.common.primitives.Longs;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.graupel.api.NixConf;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Suggestions;

/** {@code graupel config show}. */
final class ConfigShowCommand implements Command {
  @Override
  public Usage usage() {
    return new Usage(
        "[NAME]",
        "Prints the value of every setting, or of one, after the files and flags have been applied.",
        List.of(
            Usage.Group.of("Flags", JsonOutput.JSON, JsonOutput.PRETTY, JsonOutput.NO_PRETTY),
            CommonFlags.GROUP),
        """
        graupel config show
        graupel config show system
        """);
  }

  @Override
  public void run(Invocation invocation) {
    Map<String, String> settings = CommandContext.effectiveSettings(invocation);
    Arguments arguments = invocation.arguments();
    if (!arguments.operands().isEmpty()) {
      String name = arguments.exactly("NAME").getFirst();
      String value = settings.get(name);
      if (value == null) {
        throw new CommandException(
            "could not find setting '" + name + "'" + Suggestions.hint(name, settings.keySet()));
      } else if (arguments.has(JsonOutput.JSON)) {
        throw new UsageException("'--json' prints all settings, so none can be named");
      }
      invocation.terminal().println(value);
    } else if (arguments.has(JsonOutput.JSON)) {
      Map<String, Object> json = new TreeMap<>();
      settings.forEach((name, value) -> json.put(name, Map.of("value", typed(name, value))));
      JsonOutput.printData(invocation, json);
    } else {
      settings.forEach((name, value) -> invocation.terminal().println(name + " = " + value));
    }
  }

  private static Object typed(String name, String value) {
    return switch (NixConf.describe(name).orElseThrow().type()) {
      case BOOLEAN -> Boolean.valueOf(value);
      case NUMBER -> Objects.requireNonNullElse(Longs.tryParse(value), value);
      case LIST -> ByteStrings.words(value);
      case TEXT ->
          name.equals("sandbox") && !value.equals("relaxed") ? Boolean.valueOf(value) : value;
    };
  }
}
