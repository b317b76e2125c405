package org.graupel.cli.flakes;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TimeZone;
import org.graupel.api.Flake;
import org.graupel.api.Value;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.TreeNode;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.FlakeCommandContext;
import org.graupel.cli.context.Installables;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.process.Terminal;

/** {@code graupel flake metadata}. */
public final class FlakeMetadataCommand implements Command {
  /** The end of the year 9999. */
  private static final long LATEST = 253_402_300_799L;

  @Override
  public Usage usage() {
    return new Usage(
        "[FLAKE]",
        "Shows where a flake comes from, its revision, and the tree of its inputs.",
        Installables.flakeGroups(
            Usage.Group.of("Flags", JsonOutput.JSON, JsonOutput.PRETTY, JsonOutput.NO_PRETTY)),
        """
        graupel flake metadata
        graupel flake metadata ../tools --json
        """);
  }

  @Override
  public void run(Invocation invocation) {
    String reference = FlakeCommandContext.operand(invocation);
    try (FlakeCommandContext flakes = FlakeCommandContext.of(invocation, reference)) {
      Flake flake = flakes.locked(reference);
      if (invocation.arguments().has(JsonOutput.JSON)) {
        JsonOutput.print(invocation, flake.metadata().print(Value.Format.JSON));
      } else {
        print(invocation, flakes.context(), flake);
      }
    }
  }

  private static void print(Invocation invocation, CommandContext context, Flake flake) {
    Terminal terminal = invocation.terminal();
    Value facts = flake.metadata();
    String zone = invocation.process().variable("TZ");
    ZoneId local = zone.isEmpty() ? ZoneId.systemDefault() : TimeZone.getTimeZone(zone).toZoneId();
    row(terminal, "Resolved URL", facts.find("resolvedUrl").map(Value::asString));
    row(
        terminal,
        "Locked URL",
        facts.find("url").filter(_ -> flake.isPinned()).map(Value::asString));
    row(terminal, "Description", facts.find("description").map(Value::asString));
    row(terminal, "Path", facts.find("path").map(Value::asString));
    row(
        terminal,
        "Revision",
        facts.find("revision").or(() -> facts.find("dirtyRevision")).map(Value::asString));
    row(terminal, "Revisions", facts.find("revCount").map(count -> Long.toString(count.asLong())));
    row(terminal, "Last modified", time(facts, local));
    row(terminal, "Fingerprint", facts.find("fingerprint").map(Value::asString));
    Value nodes = facts.get("locks").get("nodes");
    if (nodes.get("root").find("inputs").isPresent()) {
      terminal.println("Inputs:");
      printInputs(terminal, context.expression("builtins.flakeRefToString"), nodes, "root", "");
    }
  }

  private static void row(Terminal terminal, String label, Optional<String> text) {
    text.ifPresent(value -> terminal.println("%-15s%s".formatted(label + ":", value)));
  }

  private static Optional<String> time(Value facts, ZoneId zone) {
    DateTimeFormatter format = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT);
    return facts
        .find("lastModified")
        .map(Value::asLong)
        .filter(seconds -> seconds <= LATEST)
        .map(seconds -> format.format(Instant.ofEpochSecond(seconds).atZone(zone)));
  }

  private static void printInputs(
      Terminal terminal, Value toUrl, Value nodes, String key, String margin) {
    Map<String, Value> inputs = nodes.get(key).find("inputs").map(Value::asMap).orElse(Map.of());
    int left = inputs.size();
    for (Map.Entry<String, Value> input : inputs.entrySet()) {
      TreeNode node = new TreeNode(margin, --left == 0);
      String start = node.start() + input.getKey();
      if (input.getValue().kind() == Value.Kind.LIST) {
        List<String> path = input.getValue().asList().stream().map(Value::asString).toList();
        terminal.println(start + " follows input '" + String.join("/", path) + "'");
      } else {
        String child = input.getValue().asString();
        Value locked = nodes.get(child).get("locked");
        String changed = time(locked, ZoneOffset.UTC).map(time -> " (" + time + ")").orElse("");
        terminal.println(start + ": " + toUrl.call(locked).asString() + changed);
        printInputs(terminal, toUrl, nodes, child, node.below());
      }
    }
  }
}
