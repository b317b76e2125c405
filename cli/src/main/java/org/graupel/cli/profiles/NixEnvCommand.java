package org.graupel.cli.profiles;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.graupel.api.Profile;
import org.graupel.cli.flags.Flag;
import org.graupel.cli.flags.Usage;
import org.graupel.cli.frame.Command;
import org.graupel.cli.frame.CommonFlags;
import org.graupel.cli.frame.Invocation;
import org.graupel.cli.host.Host;
import org.graupel.cli.host.Terminal;
import org.graupel.cli.workbench.BuildLog;
import org.graupel.cli.workbench.EvalFlags;
import org.graupel.cli.workbench.Operation;
import org.graupel.cli.workbench.StoreCall;

/** {@code nix-env}. */
public final class NixEnvCommand implements Command {
  static final Flag DRY_RUN = Flag.of("--dry-run", "Only say what would be done");
  private static final Flag PROFILE = Flag.of("--profile -p PATH", "Work on this profile");

  private final List<Operation> operations = new ArrayList<>();

  public NixEnvCommand() {
    operations.add(EnvQuery.operation());
    operations.addAll(EnvChanges.operations());
    operations.add(
        Operation.of(
            "--list-generations",
            "List the generations",
            call -> Generations.list(call, profile(call))));
    operations.add(
        Operation.of("--rollback", "Switch to the generation before", NixEnvCommand::rollBack));
    operations.add(
        Operation.of(
            "--switch-generation -G",
            "Switch to the generation with this number",
            NixEnvCommand::switchGeneration));
    operations.add(
        Operation.of(
            "--delete-generations",
            "Delete these numbers, 'old' ones, those before 30d, or all but +5",
            call -> Generations.delete(call, profile(call), call.operands())));
    operations.add(
        Operation.of(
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
        Operation.groups(
            operations,
            Usage.Group.of(
                "Flags",
                EnvPackages.FILE,
                PROFILE,
                DRY_RUN,
                EnvPackages.PREBUILT_ONLY,
                EnvPackages.SYSTEM_FILTER,
                BuildLog.NO_BUILD_OUTPUT,
                Flag.unsupported("--xml --force-name")),
            EvalFlags.GROUP,
            CommonFlags.GROUP),
        """
        nix-env -f . -qaP 'hel.*'
        nix-env -f . -iA hello
        PATH=~/.local/state/nix/profiles/profile-launchers:$PATH hello
        nix-env --rollback
        """);
  }

  /** In a query, {@code -A} and {@code -P} are other flags than elsewhere. */
  @Override
  public List<String> words(List<String> given, Host host) {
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
                  case "-A", "--attr" -> query ? EnvQuery.BELOW.name() : word;
                  case "-P" -> query ? word : EnvChanges.PRESERVE.name();
                  default -> word;
                })
        .toList();
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Operation operation = Operation.choose(operations, invocation.arguments());
    if (invocation.arguments().has(DRY_RUN)) {
      invocation.terminal().log(Terminal.Level.INFO, "(dry run; not doing anything)");
    }
    operation.run(invocation, invocation.arguments().operands());
  }

  static Profile profile(StoreCall call) {
    Host host = call.invocation().host();
    String name = call.invocation().arguments().value(PROFILE).orElse(host.variable("NIX_PROFILE"));
    return Profile.at(
        call.store(),
        name.isEmpty() ? new UserFiles(call.invocation()).defaultProfile() : host.path(name));
  }

  private static void rollBack(StoreCall call) throws InterruptedException {
    call.exactly();
    Generations.rollBack(call, profile(call));
  }

  private static void switchGeneration(StoreCall call) throws InterruptedException {
    Generations.switchTo(
        call, profile(call), Generations.number(call.exactly("NUMBER").getFirst()));
  }

  private static void switchProfile(StoreCall call) {
    Path profile = call.invocation().host().path(call.exactly("PATH").getFirst());
    if (!call.has(DRY_RUN)) {
      UserFiles.link(new UserFiles(call.invocation()).profileLink(), profile);
    }
  }
}
