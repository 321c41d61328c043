package io.sluice.hub.home;

import io.sluice.hub.config.TextFile;
import io.sluice.protocol.crypto.SigningLibrary;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads the native libraries from the user's cache. Left alone, their bindings would unpack them at
 * every start, and libsecp256k1's would leave its copy behind when the process is killed.
 */
public final class NativeLibraries implements SigningLibrary {
  private static final String SIGNER_DIRECTORY = "fr.acinq.secp256k1.lib.path";
  private static final String NETTY_DIRECTORY = "io.netty.native.workdir";

  private static final boolean MAC = System.getProperty("os.name").startsWith("Mac");
  private static final String SYSTEM = MAC ? "osx" : System.getProperty("os.name");
  private static final String PROCESSOR = System.getProperty("os.arch").replace("amd64", "x86_64");

  /** A library as its jar has it. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared or handed out.
  private record Packed(String name, byte[] content) {
    /** Empty if the jars have none for this platform. */
    static Optional<Packed> at(String folder, String name) throws IOException {
      if (!MAC && !SYSTEM.equals("Linux")) {
        return Optional.empty();
      }
      try (InputStream in = NativeLibraries.class.getResourceAsStream(folder + "/" + name)) {
        return in == null ? Optional.empty() : Optional.of(new Packed(name, in.readAllBytes()));
      }
    }

    Path loadFromCache() throws IOException {
      Path file = new LibraryCache(cache()).fileOf(name, content);
      System.load(file.toString());
      return file;
    }
  }

  @Override
  public boolean load(Runnable binding) {
    try {
      Optional<Packed> library =
          System.getProperty(SIGNER_DIRECTORY) != null
              ? Optional.empty()
              : Packed.at(
                  "/fr/acinq/secp256k1/jni/native/" + (MAC ? "darwin" : "linux-" + PROCESSOR),
                  System.mapLibraryName("secp256k1-jni"));
      if (library.isEmpty()) {
        binding.run();
        return true;
      }
      return loadSigner(library.get(), binding);
    } catch (IOException e) {
      log().warn("libsecp256k1 cannot be read from its jar: {}", TextFile.describe(e));
      return false;
    }
  }

  /**
   * Loads BoringSSL before Netty does. Only for a process that is the node's alone, since Netty can
   * unpack no other library afterwards.
   */
  public static void loadTls() {
    String name =
        "libnetty_tcnative_%s_%s.%s"
            .formatted(
                MAC ? SYSTEM : "linux",
                PROCESSOR.replace("aarch64", "aarch_64"),
                MAC ? "jnilib" : "so");
    try {
      Optional<Packed> library = Packed.at("/META-INF/native", name);
      if (library.isPresent()) {
        // Netty uses a library that is loaded already only if it fails to unpack its own. It does
        // fail where its directory for that is a file.
        System.setProperty(NETTY_DIRECTORY, library.get().loadFromCache().toString());
      }
    } catch (IOException | LinkageError e) {
      // Netty then loads a copy that it deletes at once, or else takes the JDK's TLS.
      log().debug("BoringSSL is not kept in {}: {}", cache(), causeOf(e));
    }
  }

  private static boolean loadSigner(Packed library, Runnable binding) {
    try {
      bind(library.loadFromCache(), binding);
      return true;
    } catch (IOException | LinkageError inCache) {
      try {
        loadPassingCopy(library, binding);
        return true;
      } catch (IOException | LinkageError inTemporary) {
        log()
            .warn(
                "libsecp256k1 can be loaded neither from {} ({}) nor from {} ({}). Free some disk"
                    + " space, or point XDG_CACHE_HOME at a directory of your own.",
                cache(),
                causeOf(inCache),
                System.getProperty("java.io.tmpdir"),
                causeOf(inTemporary));
        return false;
      }
    }
  }

  /** For a user with no cache, as in a read-only container. A loaded library needs no file. */
  private static void loadPassingCopy(Packed library, Runnable binding) throws IOException {
    Path folder = Files.createTempDirectory("sluice-").toAbsolutePath();
    try {
      Path file = new LibraryCache(folder).fileOf(library.name(), library.content());
      System.load(file.toString());
      bind(file, binding);
    } finally {
      PrivateFiles.deleteTree(folder);
    }
  }

  private static void bind(Path file, Runnable binding) {
    System.setProperty(SIGNER_DIRECTORY, file.resolveSibling("").toString());
    try {
      binding.run();
    } finally {
      System.clearProperty(SIGNER_DIRECTORY);
    }
  }

  private static String causeOf(Throwable failure) {
    return failure instanceof IOException e
        ? TextFile.describe(e)
        : "the system does not run it: the disk may be mounted noexec, or the C library is not glibc";
  }

  private static Path cache() {
    return UserDirectories.cache().resolve("native");
  }

  private static Logger log() {
    return LoggerFactory.getLogger(NativeLibraries.class);
  }
}
