package org.graupel.cli.store;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import org.graupel.cli.args.Flag;
import org.graupel.cli.args.Usage;
import org.graupel.cli.args.UsageException;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.CommonFlags;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.SigningKey;
import org.graupel.store.StoreException;

/** {@code graupel key}, and its older form in {@code nix-store}. */
public final class KeyCommand implements Command {
  private static final Flag KEY_NAME =
      Flag.of("--key-name NAME", "Name the new key, such as cache.example-1");

  @Override
  public Usage usage() {
    return new Usage(
        "generate-secret | convert-secret-to-public",
        """
        Prints a new secret key, or the public half of the one on standard input.
        """,
        List.of(Usage.Group.of("Flags", KEY_NAME), CommonFlags.GROUP),
        """
        graupel key generate-secret --key-name cache.example-1 > cache.key
        graupel key convert-secret-to-public < cache.key
        """);
  }

  @Override
  public void run(Invocation invocation) {
    String key =
        switch (String.join(" ", invocation.arguments().operands())) {
          case "generate-secret" ->
              SigningKey.generate(
                      invocation
                          .arguments()
                          .value(KEY_NAME)
                          .orElseThrow(
                              () ->
                                  new UsageException("required argument '--key-name' is missing")))
                  .secretText();
          case "convert-secret-to-public" ->
              SigningKey.parse(ByteStrings.decode(invocation.process().readInput())).publicText();
          default ->
              throw new UsageException("expected 'generate-secret' or 'convert-secret-to-public'");
        };
    try (OutputStream out = invocation.terminal().openResults()) {
      out.write(ByteStrings.encode(key));
    } catch (IOException e) {
      throw StoreException.of("printing the key", e);
    }
  }

  static LegacyOperation operation() {
    return LegacyOperation.of(
        "--generate-binary-cache-key",
        "Write a key NAME to SECRET-FILE and PUBLIC-FILE",
        KeyCommand::writePair);
  }

  private static void writePair(StoreCommandContext command) throws IOException {
    List<String> words = command.exactly("NAME", "SECRET-FILE", "PUBLIC-FILE");
    SigningKey key = SigningKey.generate(words.getFirst());
    Files.write(
        command.invocation().process().path(words.get(2)), ByteStrings.encode(key.publicText()));
    Path secret = command.invocation().process().path(words.get(1));
    Set<PosixFilePermission> ownerOnly = PosixFilePermissions.fromString("rw-------");
    if (Files.isRegularFile(secret)) {
      Files.setPosixFilePermissions(secret, ownerOnly);
    } else if (!Files.exists(secret)) {
      Files.createFile(secret, PosixFilePermissions.asFileAttribute(ownerOnly));
    }
    Files.write(secret, ByteStrings.encode(key.secretText()));
  }
}
