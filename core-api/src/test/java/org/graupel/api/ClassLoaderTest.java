package org.graupel.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.graupel.store.Store;
import org.graupel.store.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A host can unload Graupel, as an application server or a build tool's daemon does. */
class ClassLoaderTest {
  /** Runs in the class loader that is to be dropped. */
  public static final class Guest implements Consumer<String> {
    @Override
    public void accept(String storeUri) {
      try (Store store = Stores.open(storeUri);
          Graupel engine = Graupel.open(store);
          Evaluation evaluation = engine.evaluation()) {
        System.out.println(
            evaluation
                .expression("builtins.readFile (builtins.toFile \"a\" \"stored\")")
                .asString());
      }
    }
  }

  static final class Host {
    public static void main(String[] arguments) throws Exception {
      WeakReference<ClassLoader> loader = runGuest(arguments[0]);
      for (int i = 0; i < 50 && !loader.refersTo(null); i++) {
        System.gc();
        // Cleaners run on a thread of their own.
        Thread.sleep(20);
      }
      System.out.println(loader.refersTo(null) ? "unloaded" : "still loaded");
    }

    @SuppressWarnings("unchecked") // The class is Guest.
    private static WeakReference<ClassLoader> runGuest(String storeUri) throws Exception {
      List<URL> urls = new ArrayList<>();
      for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
        urls.add(Path.of(entry).toUri().toURL());
      }
      try (URLClassLoader loader =
          new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
        Thread.currentThread().setContextClassLoader(loader);
        ((Consumer<String>) loader.loadClass(Guest.class.getName()).getConstructor().newInstance())
            .accept(storeUri);
        Thread.currentThread().setContextClassLoader(null);
        return new WeakReference<>(loader);
      }
    }

    private Host() {}
  }

  @Test
  void theClassLoaderIsCollectedAfterAStoreOnDiskIsClosed(@TempDir Path folder) throws Exception {
    List<String> flags =
        List.of(
            "--enable-native-access=ALL-UNNAMED",
            "-XX:SoftRefLRUPolicyMSPerMB=0",
            "-XX:TieredStopAtLevel=1");
    assertThat(Jvm.run(flags, Host.class, folder.toString())).containsExactly("stored", "unloaded");
  }
}
