export function Headings({ texts }: { texts: string[] }) {
  return (
    <thead>
      <tr>
        {texts.map((text) => (
          <th key={text}>{text}</th>
        ))}
      </tr>
    </thead>
  );
}
