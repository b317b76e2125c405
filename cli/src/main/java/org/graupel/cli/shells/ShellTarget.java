package org.graupel.cli.shells;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.graupel.api.NixException;
import org.graupel.api.NixPackage;
import org.graupel.api.Value;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.CommandContext;
import org.graupel.cli.context.EvalFlags;
import org.graupel.cli.context.LegacyExprArgs;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.DerivedPath;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates what {@code nix-shell} needs: one derivation, and a Bash.
 *
 * @param base the base directory for relative file names
 */
record ShellTarget(Invocation invocation, CommandContext context, Path base) {
  private static final String IN_NIX_SHELL = "inNixShell";
  private static final String PREFERS_SHELL = "nix-shell-always-looks-for-shell-nix";

  /** The derivation, written to the store. */
  StorePath derivation(boolean ofPackages) {
    LegacyExprArgs exprArgs = new LegacyExprArgs(invocation);
    List<String> operands = invocation.arguments().operands();
    List<Value> roots = new ArrayList<>();
    List<StorePath> found = new ArrayList<>();
    if (ofPackages) {
      roots.add(packages(operands));
    } else {
      for (String operand : exprArgs.operands()) {
        Optional<StorePath> stored =
            exprArgs.isExpression(operand)
                ? Optional.empty()
                : context
                    .storePath(operand.replaceFirst("![^/]*$", ""))
                    .filter(StorePath::isDerivation);
        if (stored.isPresent()) {
          found.add(stored.get());
        } else {
          roots.add(exprArgs.isExpression(operand) ? context.expression(operand) : file(operand));
        }
      }
    }
    for (Value root : roots) {
      Map<String, Object> given = EvalFlags.functionArguments(invocation, context);
      for (String path : exprArgs.attributePaths()) {
        Value selected = root.select(path, argumentsFor(root, given));
        for (NixPackage each : selected.packages(argumentsFor(selected, given))) {
          found.add(each.request(Set.of()).derivation());
        }
      }
    }
    if (found.size() != 1) {
      throw new UsageException("nix-shell requires a single derivation, and found " + found.size());
    }
    return found.getFirst();
  }

  /**
   * Adds {@code inNixShell} only for a function that declares it. One with an ellipsis might pass
   * it on to code that rejects it.
   */
  private Map<String, Object> argumentsFor(Value value, Map<String, Object> given) {
    Map<String, Object> arguments = new HashMap<>(given);
    if (value.kind() == Value.Kind.FUNCTION
        && context.expression("builtins.functionArgs").call(value).find(IN_NIX_SHELL).isPresent()) {
      arguments.putIfAbsent(IN_NIX_SHELL, true);
    }
    return arguments;
  }

  private Value packages(List<String> expressions) {
    if (!hasNixpkgs()) {
      throw new CommandException(
          "file 'nixpkgs' was not found in the Nix search path (add it using $NIX_PATH or -I)\n"
              + "'-I nixpkgs=builtin:stdenv' takes the packages from this machine's programs.");
    }
    String inputs =
        expressions.stream().map(each -> "(" + each + "\n)").collect(Collectors.joining(" "));
    return context.expression(
        "{ ... }@args: with import <nixpkgs> args; let make = pkgs.runCommandCC or pkgs.runCommand; in make \"shell\" { buildInputs = [ "
            + inputs
            + " ]; } \"\"");
  }

  private boolean hasNixpkgs() {
    return context.expression("(builtins.tryEval <nixpkgs>).success").asBoolean();
  }

  /** Loads a file. In a directory, {@code shell.nix} is preferred to {@code default.nix}. */
  private Value file(String operand) {
    Value path = context.locate(operand, base);
    if (path == null) {
      return context.file(operand);
    }
    boolean prefersShell =
        invocation.arguments().operands().isEmpty()
            || invocation.settings().flag(PREFERS_SHELL, true);
    Value choice =
        context
            .expression(
                """
            path: prefersShell:
            if prefersShell && builtins.pathExists (path + "/shell.nix") then path + "/shell.nix"
            else if builtins.pathExists (path + "/default.nix") then path + "/default.nix"
            else if builtins.pathExists (toString path + "/.") then null
            else path
            """)
            .call(path, prefersShell);
    if (choice.kind() == Value.Kind.NULL) {
      throw new CommandException(
          invocation.arguments().operands().isEmpty()
              ? "no argument specified and no 'shell.nix' or 'default.nix' file found in the working directory"
              : "neither 'shell.nix' nor 'default.nix' found in '"
                  + ByteStrings.of(path.asPath())
                  + "'");
    }
    if (!prefersShell
        && context
            .expression("path: builtins.pathExists (path + \"/shell.nix\")")
            .call(path)
            .asBoolean()) {
      invocation
          .terminal()
          .warn(
              "Skipping '%s/shell.nix', because the setting '%2$s' is disabled. This is a deprecated behavior. Consider enabling '%2$s'."
                  .formatted(ByteStrings.of(path.asPath()), PREFERS_SHELL));
    }
    return context.expression("import").call(choice);
  }

  /** The Bash of {@code <nixpkgs>}, if there is one. */
  @Nullable DerivedPath bash() {
    if (!hasNixpkgs()) {
      return null;
    }
    try {
      return context
          .expression("(import <nixpkgs> { }).bashInteractive")
          .asPackage()
          .map(bash -> bash.request(Set.of("out")))
          .orElse(null);
    } catch (NixException.Cancelled e) {
      throw e;
    } catch (NixException e) {
      invocation
          .terminal()
          .warn(
              "using the host's Bash, since that of <nixpkgs> does not evaluate: "
                  + e.getMessage());
      return null;
    }
  }
}
