import java.net.URI;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import javax.tools.SimpleJavaFileObject;

/** One of the user's files, as a part of the one text that all places refer to. */
final class SourceFile extends SimpleJavaFileObject {
    /** A letter, which takes the place of bytes that are not UTF-8 so that the text still parses. */
    static final char UNDECODED = '\uA66E';

    final int number;
    final String path;
    final String text;
    /** The qualified names of its top-level classes. */
    final Set<String> classes = new LinkedHashSet<>();
    /** The folder in which its package starts, or else its own. */
    String root;
    private final int[] offsets;
    private Set<String> words;

    SourceFile(int number, String path, int start, String text) {
        super(URI.create("source:/" + number + "/Source.java"), Kind.SOURCE);
        this.number = number;
        this.path = path;
        this.text = text.replace('\uFFFD', UNDECODED);
        offsets = new int[text.length() + 1];
        offsets[0] = start;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            offsets[i + 1] = offsets[i] + (c < 0x80 ? 1 : c < 0x800 || Character.isSurrogate(c) ? 2 : 3);
        }
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
        return text;
    }

    /** A file's name need not be that of its class. */
    @Override
    public boolean isNameCompatible(String simpleName, Kind kind) {
        return !simpleName.endsWith("-info");
    }

    String folder() {
        return path.substring(0, path.lastIndexOf('/') + 1);
    }

    void placeIn(String packageName) {
        String folders = packageName.isEmpty() ? "" : packageName.replace('.', '/') + "/";
        boolean fits = ("/" + folder()).endsWith("/" + folders);
        root = folder().substring(0, folder().length() - (fits ? folders.length() : 0));
    }

    /** All that could be a name in it. */
    Set<String> words() {
        if (words == null) {
            words = new HashSet<>(java.util.Arrays.asList(text.split("\\P{javaJavaIdentifierPart}+")));
        }
        return words;
    }

    /** From positions of characters to bytes of the whole text. */
    Json span(long start, long end) {
        int from = (int) Math.min(Math.max(start, 0), text.length());
        return Json.list(offsets[from], offsets[(int) Math.min(Math.max(end, from), text.length())]);
    }
}
