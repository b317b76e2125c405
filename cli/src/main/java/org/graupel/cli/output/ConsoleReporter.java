package org.graupel.cli.output;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.graupel.api.Event;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.PackageNames;
import org.graupel.cli.command.Sizes;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.Terminal;
import org.graupel.store.BuildEvent;
import org.graupel.store.BuildPlan;
import org.graupel.store.Bytes;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.jspecify.annotations.Nullable;

/**
 * Shows the engine's events on standard error. Thread-safe.
 *
 * @param progress null unless a terminal has a status line
 * @param activities null unless there is a JSON log
 */
public record ConsoleReporter(
    Terminal terminal,
    Store store,
    Style style,
    @Nullable Progress progress,
    @Nullable ActivityLog activities)
    implements Consumer<Event> {
  public static final Flag PRINT_BUILD_LOGS =
      Flag.of("--print-build-logs -L", "Show what builders write");
  public static final Flag NO_BUILD_OUTPUT =
      Flag.of("--no-build-output -Q", "Hide what builders write");

  /** How the lines that builders write are shown. */
  public enum Style {
    HIDDEN,
    PLAIN,
    NAMED;

    /** The style that the flags choose, or else a command's usual one. */
    public static Style of(Arguments arguments, Style usual) {
      Flag last =
          arguments.last(PRINT_BUILD_LOGS, NO_BUILD_OUTPUT, CommonFlags.LOG_FORMAT).orElse(null);
      if (last == null) {
        return usual;
      } else if (last.labels().isEmpty()) {
        return last.name().equals(NO_BUILD_OUTPUT.name()) ? HIDDEN : NAMED;
      }
      String format = arguments.value(last).orElseThrow();
      return switch (format) {
        case "raw", "bar", "internal-json" -> HIDDEN;
        case "raw-with-logs" -> PLAIN;
        case "bar-with-logs" -> NAMED;
        default -> throw new UsageException("there is no log format '" + format + "'");
      };
    }
  }

  public static ConsoleReporter of(Invocation invocation, Store store, Style style) {
    Terminal terminal = invocation.terminal();
    boolean live =
        terminal.takesStatus()
            && !invocation.arguments().value(CommonFlags.LOG_FORMAT).orElse("").startsWith("raw");
    return new ConsoleReporter(
        terminal,
        store,
        style,
        live ? new Progress(terminal) : null,
        terminal.logsJson() ? new ActivityLog(terminal, store.directory()) : null);
  }

  /** Starts timing an evaluation, which the status line shows if it takes long. */
  public void evaluating() {
    if (progress != null) {
      progress.evaluating();
    }
  }

  /** Removes the status line. */
  public void clearStatus() {
    if (progress != null) {
      progress.clearStatus();
    }
    if (activities != null) {
      activities.stopAll();
    }
  }

  @Override
  public void accept(Event event) {
    if (event instanceof Event.Build build) {
      show(build.event());
    } else if (event instanceof Event.Trace trace) {
      terminal.log(Terminal.Level.ERROR, "trace: " + text(trace.message()));
    } else if (event instanceof Event.EvaluationWarning warning) {
      terminal.log(Terminal.Level.WARNING, "evaluation warning: " + text(warning.message()));
    } else if (event instanceof Event.Warning warning) {
      terminal.warn(warning.message());
    } else if (event instanceof Event.Download download) {
      if (progress != null) {
        progress.accept(download);
      }
      if (activities != null) {
        activities.accept(download);
      }
      if (download.finished()) {
        terminal.log(
            Terminal.Level.DETAIL,
            "downloaded '" + download.url() + "' (" + Sizes.show(download.bytes()) + ")");
      }
    }
  }

  public void show(BuildEvent event) {
    if (progress != null) {
      progress.accept(event);
    }
    String step = step(event);
    if (activities != null) {
      activities.accept(event, step);
    }
    if (event instanceof BuildEvent.LogLine line && style != Style.HIDDEN) {
      String name = PackageNames.withoutVersion(line.derivation());
      terminal.logAsText(
          Terminal.Level.INFO, style == Style.NAMED ? name + "> " + line.line() : line.line());
    } else if (!step.isEmpty()) {
      // The status line shows the step too, but unprefixed build logs need it to separate them.
      terminal.logAsText(
          progress == null || style == Style.PLAIN ? Terminal.Level.INFO : Terminal.Level.DETAIL,
          step);
    }
    if (event instanceof BuildEvent.Started started
        && terminal.shows(Terminal.Level.CHATTY)
        && store.isValid(started.derivation())) {
      terminal.log(
          Terminal.Level.CHATTY,
          "executing builder '"
              + Stores.readDerivation(store, started.derivation()).builder().toText()
              + "'");
    }
  }

  /** The line for an event that starts a step, and an empty string for any other. */
  private String step(BuildEvent event) {
    StoreDirectory directory = store.directory();
    if (event instanceof BuildEvent.Started started) {
      String machine = started.machine().isEmpty() ? "" : " on '" + started.machine() + "'";
      return "building '" + directory.print(started.derivation()) + "'" + machine + "...";
    } else if (event instanceof BuildEvent.CopyStarted copy) {
      boolean inward = copy.to().startsWith("local") || copy.to().equals("daemon");
      boolean outward =
          !inward && (copy.from().startsWith("local") || copy.from().equals("daemon"));
      return "copying path '"
          + directory.print(copy.path())
          + "'"
          + (outward ? "" : " from '" + copy.from() + "'")
          + (inward ? "" : " to '" + copy.to() + "'")
          + "...";
    } else if (event instanceof BuildEvent.Waiting waiting) {
      return "waiting for another build of '" + directory.print(waiting.derivation()) + "'...";
    }
    return "";
  }

  public void announce(BuildPlan plan) {
    int count = plan.builds().size();
    list(
        (count == 1 ? "this derivation" : "these " + count + " derivations") + " will be built:",
        plan.builds());
    int fetches = plan.fetches().size();
    if (fetches > 0) {
      list(
          (fetches == 1 ? "this path" : "these " + fetches + " paths")
              + " will be fetched ("
              + Sizes.show(plan.downloadSize())
              + " download, "
              + Sizes.show(plan.narSize())
              + " unpacked):",
          plan.fetches().stream()
              .sorted(
                  Comparator.comparing(StorePath::name).thenComparing(Comparator.naturalOrder()))
              .toList());
    }
    list("don't know how to build these paths:", plan.unknown());
  }

  /** Readers of the JSON log expect one message for each line. */
  private void list(String heading, List<StorePath> paths) {
    if (!paths.isEmpty()) {
      List<String> lines = new ArrayList<>(List.of(heading));
      paths.forEach(path -> lines.add("  " + store.directory().print(path)));
      (activities == null ? List.of(String.join("\n", lines)) : lines)
          .forEach(line -> terminal.log(Terminal.Level.INFO, line));
    }
  }

  private static String text(Bytes message) {
    return ByteStrings.decode(message.unsafeArray());
  }
}
