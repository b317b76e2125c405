package org.graupel.cli.profiles;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import org.graupel.api.Profile;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.cli.process.Terminal;

/** Lists, switches and deletes the generations of a profile, for the commands that have one. */
final class Generations {
  private Generations() {}

  static void list(StoreCommandContext command, Profile profile) throws IOException {
    command.exactly();
    for (Profile.Generation each : profile.generations()) {
      command.println(
          String.format(
              Locale.ROOT,
              "%4d   %tF %<tT   %s",
              each.number(),
              each.created().atZone(ZoneId.systemDefault()),
              each.current() ? "(current)" : ""));
    }
  }

  static void rollBack(StoreCommandContext command, Profile profile) throws InterruptedException {
    long current = current(profile);
    long before =
        profile.generations().stream()
            .mapToLong(Profile.Generation::number)
            .filter(number -> number < current)
            .max()
            .orElseThrow(
                () ->
                    new CommandException(
                        "cannot roll back: there is no generation before " + current));
    switchTo(command, profile, before);
  }

  static void switchTo(StoreCommandContext command, Profile profile, long number)
      throws InterruptedException {
    if (profile.generations().stream().noneMatch(each -> each.number() == number)) {
      throw new CommandException("profile version " + number + " does not exist");
    }
    notice(command, "switching profile from version " + current(profile) + " to " + number);
    if (!command.has(NixEnvCommand.DRY_RUN)) {
      profile.switchTo(number);
    }
  }

  /** Deletes by numbers, or by one of {@code old}, {@code 30d} and {@code +5}. */
  static void delete(StoreCommandContext command, Profile profile, List<String> words)
      throws InterruptedException {
    boolean dry = command.has(NixEnvCommand.DRY_RUN);
    for (Profile.Generation each : select(profile.generations(), words)) {
      notice(command, (dry ? "would remove" : "removing") + " profile version " + each.number());
      if (!dry) {
        profile.delete(each.number());
      }
    }
  }

  private static List<Profile.Generation> select(List<Profile.Generation> all, List<String> words) {
    String only = words.size() == 1 ? words.getFirst() : "";
    if (only.equals("old")) {
      return all.stream().filter(each -> !each.current()).toList();
    } else if (only.endsWith("d")) {
      Instant limit = daysAgo(only);
      // The newest generation before the limit was still in use at that time, so it is kept.
      return all.reversed().stream()
          .dropWhile(each -> !each.created().isBefore(limit))
          .skip(1)
          .filter(each -> !each.current())
          .toList();
    } else if (only.startsWith("+")) {
      long kept = number(only.substring(1));
      if (kept == 0) {
        throw new UsageException("at least one generation must stay, the current one");
      }
      return all.reversed().stream().dropWhile(each -> !each.current()).skip(kept).toList();
    }
    List<Long> numbers = words.stream().map(Generations::number).toList();
    List<Profile.Generation> named =
        all.stream().filter(each -> numbers.contains(each.number())).toList();
    if (named.stream().anyMatch(Profile.Generation::current)) {
      throw new CommandException("cannot delete current version of the profile");
    }
    return named;
  }

  static Instant daysAgo(String text) {
    if (!text.matches("0*[1-9][0-9]{0,8}d")) {
      throw new UsageException("'" + text + "' is not an age in days, such as '30d'");
    }
    return Instant.now().minus(Duration.ofDays(Long.parseLong(text, 0, text.length() - 1, 10)));
  }

  static long number(String text) {
    if (!text.matches("[0-9]{1,18}")) {
      throw new UsageException("invalid generation number '" + text + "'");
    }
    return Long.parseLong(text);
  }

  private static long current(Profile profile) {
    return profile.generations().stream()
        .filter(Profile.Generation::current)
        .mapToLong(Profile.Generation::number)
        .findAny()
        .orElse(0);
  }

  private static void notice(StoreCommandContext command, String message) {
    command.invocation().terminal().log(Terminal.Level.NOTICE, message);
  }

  /**
   * Tells the user how to put a newly created launcher directory on the PATH. A profile's own
   * {@code bin} needs no such hint.
   */
  static void introduceLaunchers(Invocation invocation, Profile profile, boolean known) {
    Path folder = profile.launchers();
    String name = ByteStrings.of(folder);
    if (!known
        && !folder.endsWith("bin")
        && Files.exists(folder)
        && !ByteStrings.split(invocation.process().variable("PATH"), ":").contains(name)) {
      invocation
          .terminal()
          .log(
              Terminal.Level.INFO,
              "To run this profile's programs by name, add this line to ~/.profile:\n  export PATH="
                  + ByteStrings.quoted(name)
                  + ":\"$PATH\"");
    }
  }
}
