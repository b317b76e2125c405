package org.graupel.junit;

import com.google.common.jimfs.Jimfs;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.graupel.api.Configuration;
import org.graupel.api.Evaluation;
import org.graupel.api.Graupel;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.platform.commons.support.AnnotationSupport;

/** Resolves the parameters of a {@link NixTest}. JUnit closes what is put in its stores. */
final class NixExtension implements ParameterResolver {
  private static final ExtensionContext.Namespace NAMESPACE =
      ExtensionContext.Namespace.create(NixExtension.class);
  private static final Set<Class<?>> TYPES =
      Set.of(Evaluation.class, Graupel.class, Store.class, Path.class);

  /** Constructors then get the context of their test, and not that of its class. */
  @Override
  public ExtensionContextScope getTestInstantiationExtensionContextScope(ExtensionContext root) {
    return ExtensionContextScope.TEST_METHOD;
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    Class<?> type = parameter.getParameter().getType();
    return parameter.isAnnotated(FromNixShell.class)
        || (TYPES.contains(type)
            && (type != Path.class || parameter.getParameter().getAnnotations().length == 0));
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    Class<?> type = parameter.getParameter().getType();
    FromNixShell shell = parameter.findAnnotation(FromNixShell.class).orElse(null);
    if (shell != null) {
      String store = context.getConfigurationParameter("graupel.store").orElse("");
      return kept(context.getRoot(), List.of(store), NixShells.class, () -> new NixShells(store))
          .resolve(shell, type);
    } else if (type == Path.class) {
      return kept(context, context.getUniqueId(), Sources.class, Sources::new).folder;
    }
    List<String> settings = settingsOf(context);
    Engine engine = kept(context.getRoot(), settings, Engine.class, () -> new Engine(settings));
    return type == Evaluation.class
        ? kept(context, context.getUniqueId(), Evaluation.class, engine.nix::evaluation)
        : type == Store.class ? engine.store : engine.nix;
  }

  private static <T extends AutoCloseable> T kept(
      ExtensionContext context, Object key, Class<T> type, Supplier<T> factory) {
    return context
        .getStore(NAMESPACE)
        .getOrComputeIfAbsent(List.of(type, key), _ -> factory.get(), type);
  }

  private static List<String> settingsOf(ExtensionContext context) {
    return AnnotationSupport.findAnnotation(
            context.getRequiredTestClass(), NixTest.class, context.getEnclosingTestClasses())
        .map(test -> List.of(test.settings()))
        .orElse(List.of());
  }

  private static final class Engine implements AutoCloseable {
    final Store store;
    final Graupel nix;

    Engine(List<String> settings) {
      Configuration.Builder builder =
          Configuration.safe().toBuilder().allowImportFromDerivation().listener(Messages::print);
      for (String setting : settings) {
        String[] parts = setting.split("=", 2);
        if (parts.length < 2) {
          throw new ExtensionConfigurationException(
              "the setting '" + setting + "' of @NixTest must be 'name = value'");
        }
        builder.setting(parts[0].strip(), parts[1].strip());
      }
      store = Stores.open("memory://");
      nix = Graupel.open(store, builder.build());
    }

    @Override
    public void close() {
      try (store) {
        nix.close();
      }
    }
  }

  private static final class Sources implements AutoCloseable {
    private final FileSystem files =
        Jimfs.newFileSystem(
            com.google.common.jimfs.Configuration.unix().toBuilder()
                .setWorkingDirectory("/source")
                .setAttributeViews("basic", "owner", "posix", "unix", "user")
                .build());
    final Path folder = files.getPath("/source");

    @Override
    public void close() throws IOException {
      files.close();
    }
  }
}
