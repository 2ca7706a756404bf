import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Which of two classes of one name some code means, and so which files are compiled together. */
final class Duplicates {
    private final List<SourceFile> files;
    /** The files that declare each top-level class. */
    private final Map<String, List<SourceFile>> declaring = new HashMap<>();
    private final Map<String, Set<String>> bySimpleName = new HashMap<>();

    Duplicates(List<SourceFile> files) {
        this.files = files;
        for (SourceFile file : files) {
            for (String name : file.classes) {
                declaring.computeIfAbsent(name, key -> new ArrayList<>()).add(file);
                String simple = name.substring(name.lastIndexOf('.') + 1);
                bySimpleName.computeIfAbsent(simple, key -> new LinkedHashSet<>()).add(name);
            }
        }
    }

    List<SourceFile> declaring(String name) {
        return declaring.getOrDefault(name, List.of());
    }

    /** That in the same file, or else the only one in its folder, its source root or anywhere; or null. */
    SourceFile meant(SourceFile from, String name) {
        if (from.classes.contains(name)) {
            return from;
        }
        List<Predicate<SourceFile>> nearest =
            List.of(file -> file.folder().equals(from.folder()), file -> file.root.equals(from.root), file -> true);
        for (Predicate<SourceFile> isNear : nearest) {
            List<SourceFile> near = declaring(name).stream().filter(isNear).toList();
            if (!near.isEmpty()) {
                return near.size() == 1 ? near.get(0) : null;
            }
        }
        return null;
    }

    /** Each file is in one group, and no group declares a class twice. */
    List<List<SourceFile>> groups() {
        Set<String> contested = new HashSet<>();
        for (List<SourceFile> rivals : declaring.values()) {
            if (rivals.size() > 1) {
                rivals.forEach(file -> contested.add(file.root));
            }
        }
        Map<Object, List<SourceFile>> groups = new LinkedHashMap<>();
        for (SourceFile file : files) {
            Object home = hasRivalInRoot(file) ? file : contested.contains(file.root) ? file.root : this;
            groups.computeIfAbsent(home, key -> new ArrayList<>()).add(file);
        }
        return new ArrayList<>(groups.values());
    }

    private boolean hasRivalInRoot(SourceFile file) {
        return file.classes.stream().flatMap(name -> declaring(name).stream())
            .anyMatch(other -> other != file && other.root.equals(file.root));
    }

    /** The group, and after it the files that it may name, and those that may hold subclasses of its classes. */
    List<SourceFile> withNeighbours(List<SourceFile> group) {
        List<SourceFile> all = new ArrayList<>(group);
        Set<SourceFile> seen = new HashSet<>(group);
        for (int i = 0; i < all.size() && all.size() < files.size(); i++) {
            SourceFile file = all.get(i);
            for (String name : named(file)) {
                SourceFile meant = meant(file, name);
                SourceFile other = meant == null ? declaring(name).get(0) : meant;
                if (all.stream().noneMatch(known -> known.classes.contains(name)) && seen.add(other)) {
                    all.add(other);
                }
            }
            for (SourceFile other : files) {
                if (!seen.contains(other) && names(other, file) && seen.add(other)) {
                    all.add(other);
                }
            }
        }
        return all;
    }

    private List<String> named(SourceFile file) {
        return file.words().stream().flatMap(word -> bySimpleName.getOrDefault(word, Set.of()).stream()).sorted().toList();
    }

    private boolean names(SourceFile from, SourceFile file) {
        return file.classes.stream().anyMatch(name -> from.words().contains(name.substring(name.lastIndexOf('.') + 1))
            && meant(from, name) == file);
    }
}
