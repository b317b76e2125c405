package org.graupel.cli.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import org.graupel.cli.args.Flag;
import org.graupel.cli.command.Command;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.command.SimpleCommand;
import org.graupel.cli.context.LegacyOperation;
import org.graupel.cli.context.StoreCommandContext;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.SigningKey;

/** {@code graupel key}, and its older form in {@code nix-store}. */
public final class KeyCommands {
  private static final Flag KEY_NAME =
      Flag.of("--key-name NAME", "Name the new key, such as cache.example-1");

  private KeyCommands() {}

  public static Command generate() {
    return SimpleCommand.of(
        "",
        "Prints a new secret key.",
        "graupel key generate-secret --key-name cache.example-1 > cache.key",
        invocation ->
            print(
                invocation,
                SigningKey.generate(invocation.arguments().required(KEY_NAME)).secretText()),
        KEY_NAME);
  }

  public static Command toPublic() {
    return SimpleCommand.of(
        "",
        "Prints the public half of the secret key on standard input.",
        "graupel key convert-secret-to-public < cache.key",
        invocation ->
            print(
                invocation,
                SigningKey.parse(ByteStrings.decode(invocation.process().readInput()))
                    .publicText()));
  }

  private static void print(Invocation invocation, String key) {
    invocation.arguments().exactly();
    invocation.terminal().write(ByteStrings.encode(key));
  }

  static LegacyOperation operation() {
    return LegacyOperation.of(
        "--generate-binary-cache-key",
        "Write a key NAME to SECRET-FILE and PUBLIC-FILE",
        KeyCommands::writePair);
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
