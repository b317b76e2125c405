package org.graupel.cli.profiles;

import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.graupel.api.Evaluation;
import org.graupel.api.NixPackage;
import org.graupel.api.Profile;
import org.graupel.api.ProfileChange;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.CommandException;
import org.graupel.store.DerivedPath;

/** The operations of {@code nix-env} that make a new generation. */
final class NixEnvInstall {
  static final Flag PRESERVE =
      Flag.of("--preserve-installed", "Keep other versions of the same packages; also -P");
  private static final Flag REMOVE_ALL = Flag.of("--remove-all -r", "Remove all other packages");
  private static final Flag PRIORITY =
      Flag.of("--priority N", "Of two files with one name, the lower number wins");
  private static final Flag LT = Flag.of("--lt", "Take only newer versions (the default)");
  private static final Flag LEQ = Flag.of("--leq", "Take the same version too");
  private static final Flag EQ = Flag.of("--eq", "Take only the same version");
  private static final Flag ALWAYS = Flag.of("--always", "Take older versions too");

  private final StoreCommandContext command;
  private final Profile profile;
  private final Evaluation evaluation;

  NixEnvInstall(StoreCommandContext command, Profile profile) {
    this.command = command;
    this.profile = profile;
    this.evaluation = command.context().evaluation();
  }

  static List<LegacyOperation> operations() {
    Flag attr = NixEnvSelector.ATTR;
    Flag expression = NixEnvSelector.FROM_EXPRESSION;
    Flag other = NixEnvSelector.FROM_PROFILE;
    return List.of(
        LegacyOperation.of(
            "--install -i",
            "Add packages, in place of those with their names",
            command -> of(command).install(),
            attr,
            expression,
            other,
            PRESERVE,
            REMOVE_ALL,
            PRIORITY),
        LegacyOperation.of(
            "--upgrade -u",
            "Replace packages with newer versions",
            command -> of(command).upgrade(),
            attr,
            expression,
            other,
            LT,
            LEQ,
            EQ,
            ALWAYS),
        LegacyOperation.of("--uninstall -e", "Remove packages", command -> of(command).uninstall()),
        LegacyOperation.of(
            "--set",
            "Make one package the whole profile",
            command -> of(command).set(),
            attr,
            expression,
            other),
        LegacyOperation.of(
            "--set-flag",
            "Set 'priority', 'keep' or 'active': FLAG VALUE NAME...",
            command -> of(command).setFlag()));
  }

  private static NixEnvInstall of(StoreCommandContext command) {
    return new NixEnvInstall(command, NixEnvCommand.profile(command));
  }

  private void install() throws InterruptedException {
    Optional<String> priority = command.invocation().arguments().value(PRIORITY);
    if (!priority.orElse("0").matches("-?[0-9]{1,9}")) {
      throw new UsageException("'--priority' takes a whole number");
    }
    NixEnvSelector packages = new NixEnvSelector(command);
    List<NixPackage> fresh =
        packages.named(true).stream()
            .filter(packages::isWanted)
            .map(each -> priority.map(value -> each.withMeta("priority", value)).orElse(each))
            .toList();
    apply(
        installed -> {
          List<NixPackage> all = fresh;
          if (!command.has(REMOVE_ALL)) {
            if (command.has(PRESERVE)) {
              all = Stream.concat(fresh.stream(), installed.stream()).toList();
            } else {
              ProfileChange change = ProfileChange.install(installed, fresh);
              change.removed().forEach(old -> command.say("replacing old '" + old.name() + "'"));
              all = change.packages();
            }
            fresh.forEach(each -> command.say("installing '" + each.name() + "'"));
          }
          announce(fresh);
          return all;
        });
  }

  private void upgrade() throws InterruptedException {
    NixEnvSelector packages = new NixEnvSelector(command);
    List<NixPackage> available = packages.named(false);
    ProfileChange.Upgrade rule =
        switch (command.invocation().arguments().last(LT, LEQ, EQ, ALWAYS).orElse(LT).name()) {
          case "--leq" -> ProfileChange.Upgrade.NEWER_OR_SAME;
          case "--eq" -> ProfileChange.Upgrade.SAME;
          case "--always" -> ProfileChange.Upgrade.ANY;
          default -> ProfileChange.Upgrade.NEWER;
        };
    apply(
        installed -> {
          ProfileChange change =
              ProfileChange.upgrade(installed, available, rule, packages::isWanted);
          for (int i = 0; i < change.added().size(); i++) {
            NixPackage old = change.removed().get(i);
            NixPackage successor = change.added().get(i);
            String verb = successor.compareVersion(old) >= 0 ? "upgrading" : "downgrading";
            command.say(verb + " '" + old.name() + "' to '" + successor.name() + "'");
          }
          announce(change.packages());
          return change.packages();
        });
  }

  void uninstall() throws InterruptedException {
    apply(
        installed -> {
          List<NixPackage> left = installed;
          for (String word : command.operands()) {
            Predicate<NixPackage> selector =
                word.contains("/")
                    ? each -> each.outputPath().equals(command.path(word))
                    : NixEnvSelector.selector(word);
            ProfileChange change = ProfileChange.uninstall(left, selector);
            if (change.removed().isEmpty()) {
              command
                  .invocation()
                  .terminal()
                  .warn("selector '" + word + "' matched no installed derivations");
            }
            change.removed().forEach(each -> command.say("uninstalling '" + each.name() + "'"));
            left = change.packages();
          }
          return left;
        });
  }

  private void set() throws InterruptedException {
    List<NixPackage> found = new NixEnvSelector(command).named(true);
    if (found.size() != 1) {
      throw new CommandException(
          "'--set' takes one package, but the operands name " + found.size());
    }
    if (command.has(NixEnvCommand.DRY_RUN)) {
      announce(found);
    } else {
      command.context().buildRunner().realise(List.of(request(found.getFirst())));
      boolean known = Files.exists(profile.launchers());
      profile.set(found.getFirst().outputPath());
      Generations.introduceLaunchers(command.invocation(), profile, known);
    }
  }

  private void setFlag() throws InterruptedException {
    String name = command.take("FLAG VALUE NAME...");
    String value = command.take("VALUE NAME...");
    if (command.operands().isEmpty()) {
      throw new UsageException("expected the NAME of a package");
    }
    apply(
        installed -> {
          List<NixPackage> chosen = new NixEnvSelector(command).matching(installed, false);
          chosen.forEach(each -> command.say("setting flag on '" + each.name() + "'"));
          return installed.stream()
              .map(each -> chosen.contains(each) ? each.withMeta(name, value) : each)
              .toList();
        });
  }

  private void apply(UnaryOperator<List<NixPackage>> change) throws InterruptedException {
    if (command.has(NixEnvCommand.DRY_RUN)) {
      var _ = change.apply(profile.packages(evaluation));
    } else {
      boolean known = Files.exists(profile.launchers());
      profile.update(evaluation, change);
      Generations.introduceLaunchers(command.invocation(), profile, known);
    }
  }

  private void announce(List<NixPackage> packages) {
    command
        .context()
        .buildRunner()
        .announce(packages.stream().map(NixEnvInstall::request).toList());
  }

  private static DerivedPath request(NixPackage each) {
    return each.value().find("drvPath").isPresent()
        ? each.request(Set.of())
        : new DerivedPath.Opaque(each.outputPath());
  }
}
