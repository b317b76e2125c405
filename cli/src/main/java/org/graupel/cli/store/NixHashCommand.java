package org.graupel.cli.store;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;

/** {@code nix-hash}. */
public final class NixHashCommand implements Command {
  private static final int TRUNCATED_BYTES = 20;
  private static final Flag TYPE =
      Flag.of("--type ALGORITHM", "md5 (the default), sha1, sha256 or sha512");
  private static final Flag FLAT = Flag.of("--flat", "Hash a file's contents, not its NAR");
  private static final Flag TRUNCATE = Flag.of("--truncate", "Fold a longer hash into 160 bits");
  private static final List<String> FORMATS = List.of("base16", "base32", "base64", "sri");

  @Override
  public Usage usage() {
    List<Flag> flags = new ArrayList<>(List.of(TYPE, FLAT, TRUNCATE));
    FORMATS.forEach(format -> flags.add(printing(format)));
    FORMATS.forEach(format -> flags.add(converting(format)));
    return new Usage(
        "PATH... | HASH...",
        "Prints the hash of each file or folder, or converts hashes to another spelling.",
        List.of(new Usage.Group("Flags", flags), CommonFlags.GROUP),
        """
        nix-hash --type sha256 --sri src
        nix-hash --type sha256 --flat --base32 release.tar.gz
        nix-hash --type sha1 --to-sri e4fd8ba5f7bbeaea5ace89fe10255536cd60dab6
        """);
  }

  private static Flag printing(String format) {
    return Flag.of("--" + format, "Print hashes as " + format);
  }

  private static Flag converting(String format) {
    return Flag.of("--to-" + format, "Take hashes, and print them as " + format);
  }

  @Override
  public void run(Invocation invocation) {
    Arguments arguments = invocation.arguments();
    String format = FORMATS.getFirst();
    boolean converts = false;
    for (Arguments.Given given : arguments.flags()) {
      for (String each : FORMATS) {
        converts |= given.is(converting(each));
        format = given.is(converting(each)) || given.is(printing(each)) ? each : format;
      }
    }
    HashAlgorithm algorithm = arguments.value(TYPE).map(HashAlgorithm::parse).orElse(null);
    for (String operand : arguments.operands()) {
      Hash hash =
          converts
              ? Hash.parse(operand, algorithm)
              : hash(
                  invocation.process().path(operand),
                  algorithm == null ? HashAlgorithm.MD5 : algorithm,
                  arguments.has(FLAT));
      // A truncated hash is held as a SHA-1 hash, which has that size. The SRI format still prints
      // the original algorithm's name.
      Hash shown =
          !converts && arguments.has(TRUNCATE) && hash.digest().length() > TRUNCATED_BYTES
              ? fold(hash)
              : hash;
      invocation
          .terminal()
          .println(
              switch (format) {
                case "base16" -> shown.toBase16();
                case "base32" -> shown.toNix32();
                case "base64" -> shown.toBase64();
                default -> hash.algorithm() + "-" + shown.toBase64();
              });
    }
  }

  private static Hash hash(Path file, HashAlgorithm algorithm, boolean flat) {
    return ContentAddress.of(
            file, flat ? ContentAddress.Method.FLAT : ContentAddress.Method.NAR, algorithm)
        .hash();
  }

  private static Hash fold(Hash hash) {
    byte[] whole = hash.digest().unsafeArray();
    byte[] folded = new byte[TRUNCATED_BYTES];
    for (int i = 0; i < whole.length; i++) {
      folded[i % TRUNCATED_BYTES] ^= whole[i];
    }
    return Hash.of(HashAlgorithm.SHA1, Bytes.unsafeWrap(folded));
  }
}
