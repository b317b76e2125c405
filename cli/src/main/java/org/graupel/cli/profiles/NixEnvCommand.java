package org.graupel.cli.profiles;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.graupel.api.Profile;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.output.ConsoleReporter;
import org.graupel.cli.process.ProcessEnvironment;
import org.graupel.cli.process.Terminal;

/** {@code nix-env}. */
public final class NixEnvCommand implements Command {
  static final Flag DRY_RUN = Flag.of("--dry-run", "Only say what would be done");
  private static final Flag PROFILE = Flag.of("--profile -p PATH", "Work on this profile");

  private final List<LegacyOperation> operations = new ArrayList<>();

  public NixEnvCommand() {
    operations.add(NixEnvQuery.operation());
    operations.addAll(NixEnvInstall.operations());
    operations.add(
        LegacyOperation.of(
            "--list-generations",
            "List the generations",
            command -> Generations.list(command, profile(command))));
    operations.add(
        LegacyOperation.of(
            "--rollback", "Switch to the generation before", NixEnvCommand::rollBack));
    operations.add(
        LegacyOperation.of(
            "--switch-generation -G",
            "Switch to the generation with this number",
            NixEnvCommand::switchGeneration));
    operations.add(
        LegacyOperation.of(
            "--delete-generations",
            "Delete these numbers, 'old' ones, those before 30d, or all but +5",
            command -> Generations.delete(command, profile(command), command.operands())));
    operations.add(
        LegacyOperation.of(
            "--switch-profile -S",
            "Make another profile the usual one",
            NixEnvCommand::switchProfile));
  }

  @Override
  public Usage usage() {
    return new Usage(
        "OPERATION [NAME | PATH]...",
        """
        Queries packages, and changes which of them a profile holds. A NAME is a regular expression,
        and may end with a version. Packages come from --file, or else from the channels.
        """,
        LegacyOperation.groups(
            operations,
            Usage.Group.of(
                "Flags",
                NixEnvSelector.FILE,
                PROFILE,
                DRY_RUN,
                NixEnvSelector.PREBUILT_ONLY,
                NixEnvSelector.SYSTEM_FILTER,
                ConsoleReporter.NO_BUILD_OUTPUT,
                Flag.unsupported("--force-name")),
            EvalFlags.GROUP,
            CommonFlags.GROUP),
        """
        nix-env -f . -qaP 'hel.*'
        nix-env -f . -iA hello
        PATH=~/.local/state/nix/profiles/profile-launchers:$PATH hello
        nix-env --rollback
        """);
  }

  /**
   * Renames {@code -A} and {@code -P}, whose meaning depends on whether the operation is a query.
   */
  @Override
  public List<String> words(List<String> given, ProcessEnvironment process) {
    boolean query = given.stream().anyMatch(word -> word.matches("--query|-[a-zA-Z]*q[a-zA-Z]*"));
    return given.stream()
        .flatMap(
            word ->
                word.matches("-[a-zA-Z]{2,}")
                    ? word.chars().skip(1).mapToObj(letter -> "-" + (char) letter)
                    : Stream.of(word))
        .map(
            word ->
                switch (word) {
                  case "-A", "--attr" -> query ? NixEnvQuery.BELOW.name() : word;
                  case "-P" -> query ? word : NixEnvInstall.PRESERVE.name();
                  default -> word;
                })
        .toList();
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    LegacyOperation operation = LegacyOperation.choose(operations, invocation.arguments());
    if (invocation.arguments().has(DRY_RUN)) {
      invocation.terminal().log(Terminal.Level.INFO, "(dry run; not doing anything)");
    }
    operation.run(invocation, invocation.arguments().operands());
  }

  static Profile profile(StoreCommandContext command) {
    ProcessEnvironment process = command.invocation().process();
    String name =
        command.invocation().arguments().value(PROFILE).orElse(process.variable("NIX_PROFILE"));
    return Profile.at(
        command.store(),
        name.isEmpty()
            ? CommandContext.userPaths(command.invocation()).defaultProfile()
            : process.path(name));
  }

  private static void rollBack(StoreCommandContext command) throws InterruptedException {
    command.exactly();
    Generations.rollBack(command, profile(command));
  }

  private static void switchGeneration(StoreCommandContext command) throws InterruptedException {
    Generations.switchTo(
        command, profile(command), Generations.number(command.exactly("NUMBER").getFirst()));
  }

  private static void switchProfile(StoreCommandContext command) {
    Path profile = command.invocation().process().path(command.exactly("PATH").getFirst());
    if (!command.has(DRY_RUN)) {
      CommandContext.userPaths(command.invocation()).setDefaultProfile(profile);
    }
  }
}
