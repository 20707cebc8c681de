import * as light from '@nestjs/mapped-types';
import * as documented from '@nestjs/swagger';
import { ApiProperty } from '@nestjs/swagger';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { IsInt, IsOptional, IsString } from 'class-validator';
import { MapField, MapIgnore } from 'nestjs-mapto';

export class BadgeDto {
  @ApiProperty() @Expose() label: string;
  @Exclude() serial: string;
}

/** Each field but the first two has one kind of protection. */
export class KeeperDto {
  @ApiProperty() @IsInt() @MapField() id: number;
  @ApiProperty() @IsString() @MapField() room: string;
  @MapIgnore() ignored: string;
  @Exclude() @IsOptional() excluded: string;
  @MapField({ groups: ['staff'] }) grouped: string;
  @Expose({ groups: ['staff'] }) @IsOptional() exposed: string;
  @MapField({ when: () => false }) gated: string;
  @MapField({ readOnly: true }) @IsOptional() role: string;
  @MapField({ writeOnly: true }) @IsOptional() pin: string;
  @MapField({ convert: () => '****' }) converted: string;
  @Transform(() => '####') @IsOptional() transformed: string;
  /** The profile hashes it on the way to the entity. */
  @IsString() password: string;
  /** The profile masks it. */
  @IsString() ruled: string;
  @ApiProperty({ type: () => BadgeDto }) @Type(() => BadgeDto) badge: BadgeDto;
}

export class ExtraDto {
  @ApiProperty() @IsOptional() @MapField() extra: string;
}

const KEPT = [
  ...(['id', 'ignored', 'excluded', 'grouped', 'exposed', 'gated', 'role', 'pin'] as const),
  ...(['converted', 'transformed', 'password', 'ruled', 'badge'] as const),
];

export class ChildDto extends KeeperDto {}
export class PickDto extends light.PickType(KeeperDto, KEPT) {}
export class OmitDto extends light.OmitType(KeeperDto, ['room']) {}
export class PartialDto extends light.PartialType(KeeperDto) {}
export class JoinedDto extends light.IntersectionType(KeeperDto, ExtraDto) {}
export class StackedDto extends light.PartialType(light.OmitType(KeeperDto, ['room'])) {}
export class ApiPickDto extends documented.PickType(KeeperDto, KEPT) {}
export class ApiOmitDto extends documented.OmitType(KeeperDto, ['room']) {}
export class ApiPartialDto extends documented.PartialType(KeeperDto) {}
export class ApiJoinedDto extends documented.IntersectionType(KeeperDto, ExtraDto) {}
