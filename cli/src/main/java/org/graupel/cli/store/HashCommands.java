package org.graupel.cli.store;

import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.SimpleCommand;
import org.graupel.cli.process.CommandException;
import org.graupel.store.ContentAddress;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;

/** {@code graupel hash}. */
public final class HashCommands {
  private static final Flag ALGORITHM =
      Flag.of("--algo --type --hash-algo ALGORITHM", "md5, sha1, sha256 or sha512");
  static final Flag MODE = Flag.of("--mode MODE", "What to hash: nar, flat or text");
  private static final Flag FORMAT =
      Flag.of("--format FORMAT", "sri (the default), base16, nix32 or base64");
  private static final Flag FROM = Flag.of("--from FORMAT", "Refuse hashes in any other format");
  private static final Flag TO =
      Flag.of("--to FORMAT", "sri (the default), base16, nix32 or base64");
  private static final Flag BASE16 = Flag.of("--base16", "The same as --format base16");
  private static final Flag BASE32 = Flag.of("--base32", "The same as --format nix32");
  private static final Flag BASE64 = Flag.of("--base64", "The same as --format base64");
  private static final Flag SRI = Flag.of("--sri", "The same as --format sri");

  private HashCommands() {}

  public static Command hash(ContentAddress.Method usual) {
    return SimpleCommand.of(
        "PATH...",
        "Prints the hash of each file or folder, by default its SHA-256.",
        usual == ContentAddress.Method.NAR
            ? "graupel hash path src"
            : "graupel hash file --type sha512 --base16 release.tar.gz",
        invocation -> {
          Arguments arguments = invocation.arguments();
          ContentAddress.Method method =
              arguments.choice(MODE, ContentAddress.Method.class).orElse(usual);
          HashAlgorithm algorithm =
              arguments.value(ALGORITHM).map(HashAlgorithm::parse).orElse(HashAlgorithm.SHA256);
          HashFormat format = format(arguments);
          for (String operand : arguments.operands()) {
            invocation
                .terminal()
                .println(
                    format.print(
                        ContentAddress.of(invocation.process().path(operand), method, algorithm)
                            .hash()));
          }
        },
        ALGORITHM,
        MODE,
        FORMAT,
        BASE16,
        BASE32,
        BASE64,
        SRI);
  }

  private static HashFormat format(Arguments arguments) {
    return switch (arguments.last(FORMAT, BASE16, BASE32, BASE64, SRI).orElse(SRI).name()) {
      case "--format" -> HashFormat.of(arguments, FORMAT).orElseThrow();
      case "--base16" -> HashFormat.BASE16;
      case "--base32" -> HashFormat.NIX32;
      case "--base64" -> HashFormat.BASE64;
      default -> HashFormat.SRI;
    };
  }

  public static Command convert() {
    return SimpleCommand.of(
        "HASH...",
        "Prints hashes in another spelling. One that does not name its algorithm needs --hash-algo.",
        "graupel hash convert --hash-algo sha1 --to nix32 e4fd8ba5f7bbeaea5ace89fe10255536cd60dab6",
        invocation ->
            print(invocation, HashFormat.of(invocation.arguments(), TO).orElse(HashFormat.SRI)),
        ALGORITHM,
        FROM,
        TO);
  }

  public static Command convertTo(HashFormat format) {
    return SimpleCommand.of(
        "HASH...",
        "The same as 'hash convert --to " + format + "'.",
        "graupel hash to-"
            + format.toString().replace("nix", "base")
            + " --type sha1 e4fd8ba5f7bbeaea5ace89fe10255536cd60dab6",
        invocation -> print(invocation, format),
        ALGORITHM);
  }

  private static void print(Invocation invocation, HashFormat format) {
    Arguments arguments = invocation.arguments();
    for (String text : arguments.operands()) {
      Hash hash =
          Hash.parse(text, arguments.value(ALGORITHM).map(HashAlgorithm::parse).orElse(null));
      HashFormat found = HashFormat.of(text, hash);
      HashFormat stated = HashFormat.of(arguments, FROM).orElse(found);
      if (found != stated) {
        throw new CommandException(
            "the hash '%s' is in the format '%s', but '--from %s' was given"
                .formatted(text, found, stated));
      }
      invocation.terminal().println(format.print(hash));
    }
  }
}
