import { notFound } from "next/navigation";

import { seeds } from "../../seeds";

export default async function Seed({ params }) {
  const { id } = await params;
  const seed = seeds.find((seed) => seed.id === id) ?? notFound();
  return (
    <>
      <h1>{seed.name}</h1>
      <p>It is ready in {seed.days} days.</p>
    </>
  );
}
