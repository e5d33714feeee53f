<?php
// The scripts that a PHP programmer would write for the jobs of jobs.js. Each prints its result.
// Usage: php -d extension=wddx.so peer-jobs.php JOB FILE

[, $job, $file] = $argv;
// One write for each line would make the system calls, and not PHP, the thing that is measured.
ob_start(null, 64 * 1024);

function migrate(string $file): void
{
    $dump = fopen($file, 'r');
    while (($line = fgets($dump)) !== false) {
        if (!str_contains($line, '<wddxPacket')) {
            echo $line;
            continue;
        }
        $cells = explode("\t", substr($line, 0, -1));
        foreach ($cells as $index => $cell) {
            if (!str_starts_with($cell, '<wddxPacket')) continue;
            $value = wddx_deserialize(stripcslashes($cell));
            $json = json_encode($value, JSON_UNESCAPED_UNICODE | JSON_UNESCAPED_SLASHES);
            $cells[$index] = str_replace('\\', '\\\\', $json);
        }
        echo implode("\t", $cells), "\n";
    }
}

function to_csv(string $file): void
{
    $columns = wddx_deserialize(file_get_contents($file));
    $output = fopen('php://output', 'w');
    fputcsv($output, array_keys($columns));
    foreach (array_keys(reset($columns)) as $row) fputcsv($output, array_column($columns, $row));
}

function from_ndjson(string $file): void
{
    $items = [];
    $lines = fopen($file, 'r');
    while (($line = fgets($lines)) !== false) $items[] = json_decode($line, true);
    echo wddx_serialize_value($items);
}

function csv_rows(string $file): array
{
    $rows = [];
    $table = fopen($file, 'r');
    $names = fgetcsv($table);
    while (($cells = fgetcsv($table)) !== false) $rows[] = array_combine($names, $cells);
    return $rows;
}

match ($job) {
    'migrate', 'migrate-sparse' => migrate($file),
    'to-json' => print json_encode(wddx_deserialize(file_get_contents($file))),
    'to-csv', 'query-to-csv' => to_csv($file),
    'from-json' => print wddx_serialize_value(json_decode(file_get_contents($file), true)),
    'from-ndjson' => from_ndjson($file),
    'csv-to-wddx' => print wddx_serialize_value(csv_rows($file)),
    'csv-to-json' => print json_encode(csv_rows($file)),
};
